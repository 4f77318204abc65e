using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;

namespace Containerize.IntegrationTests.Lab;

/// <summary>Stands on loopback before a registry, records the traffic, and misbehaves as its rule says. Rules run on many threads.</summary>
public sealed class Proxy : IDisposable
{
    private const byte TlsHandshake = 0x16;
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentBag<Socket> _connections = [];
    private readonly ConcurrentQueue<Exception> _ruleFailures = new();
    private readonly IPEndPoint _upstream;
    private readonly ProxyRule _rule;
    private readonly X509Certificate2? _certificate;

    /// <param name="rule">Answering CONNECT with 200 opens a tunnel to the upstream registry, whichever host was asked for.</param>
    /// <param name="certificate">Makes it speak TLS, and only TLS, to its clients.</param>
    public Proxy(ProxyRule? rule = null, Registry? upstream = null, X509Certificate2? certificate = null)
    {
        _certificate = certificate;
        _rule = rule ?? ((request, forward) => forward(request));
        _upstream = IPEndPoint.Parse((upstream ?? Registry.Shared).Host);
        _listener.Start();
        Host = _listener.LocalEndpoint.ToString()!;
        InBackground(Accept);
    }

    public string Host { get; }

    /// <summary>Each exchange is here before the client sees its answer. Clear it to count afresh.</summary>
    public ConcurrentQueue<Exchange> Log { get; } = new();

    public IEnumerable<ProxyRequest> Requests => Log.Select(exchange => exchange.Request);

    /// <summary>Bytes of blobs; manifests do not count.</summary>
    public long Uploaded =>
        Requests.Where(request => request.Target.Contains("/blobs/", StringComparison.Ordinal)).Sum(request => request.Body.LongLength);

    public long Downloaded => Log.Sum(exchange => exchange.Response.CutAfter ?? exchange.Response.Body.LongLength);

    public void Dispose()
    {
        _listener.Dispose();
        _connections.ToList().ForEach(connection => connection.Dispose());
        Assert.IsEmpty(_ruleFailures, $"The proxy's rule threw: {_ruleFailures.FirstOrDefault()}");
    }

    private void Accept()
    {
        while (true)
        {
            var connection = _listener.AcceptSocket();
            connection.NoDelay = true;
            _connections.Add(connection);
            InBackground(() => Serve(connection));
        }
    }

    private void Serve(Socket connection)
    {
        using var stream = new NetworkStream(connection, ownsSocket: true);
        var first = new byte[1];
        if (connection.Receive(first, SocketFlags.Peek) == 1 && (first[0] == TlsHandshake) != (_certificate is not null))
        {
            // What a real registry says to a client that speaks the other protocol.
            connection.Receive(new byte[1 << 16]);
            stream.Write("HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n"u8);
            return;
        }

        using var secured = _certificate is null ? null : new SslStream(stream);
        secured?.AuthenticateAsServer(_certificate!);
        while (Answer(secured ?? (Stream)stream)) { }
    }

    /// <summary>Returns whether the connection stays open.</summary>
    private bool Answer(Stream stream)
    {
        var request = HttpWire.ReadRequest(stream);
        var response = Decide(request);
        Log.Enqueue(new(request, response));
        if (response == ProxyResponse.Stall)
        {
            stream.CopyTo(Stream.Null);
        }

        if (response == ProxyResponse.Stall || response == ProxyResponse.Cut)
        {
            return false;
        }

        HttpWire.Write(stream, response, request);
        if (response.StaysOpen)
        {
            stream.CopyTo(Stream.Null);
        }

        if (request.Method == "CONNECT" && response.Status == 200)
        {
            Tunnel(stream);
            return false;
        }

        return response.CutAfter is null;
    }

    private void Tunnel(Stream stream)
    {
        using var client = new TcpClient { NoDelay = true };
        client.Connect(_upstream);
        InBackground(() => client.GetStream().CopyTo(stream));
        stream.CopyTo(client.GetStream());
    }

    private ProxyResponse Decide(ProxyRequest request)
    {
        try
        {
            return _rule(request, Forward);
        }
        catch (Exception failure)
        {
            _ruleFailures.Enqueue(failure);
            return ProxyResponse.Cut;
        }
    }

    /// <summary>The Host header stays the proxy's, so the addresses that the registry hands out lead back here.</summary>
    private ProxyResponse Forward(ProxyRequest request)
    {
        using var client = new TcpClient { NoDelay = true };
        client.Connect(_upstream);
        HttpWire.Write(client.GetStream(), request);
        return HttpWire.ReadResponse(client.GetStream(), request);
    }

    /// <summary>Such work ends with an exception when either side closes its socket; the task keeps it.</summary>
    private static void InBackground(Action work) => _ = Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);
}

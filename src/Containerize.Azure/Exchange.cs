namespace Containerize.Azure;

/// <summary>Our request and its latest reply, which travel through Azure's pipeline as a property of its message.</summary>
internal sealed class Exchange(HttpRequestMessage request)
{
    public HttpRequestMessage Request => request;

    public HttpResponseMessage? Response { get; set; }
}

var greeting = Environment.GetEnvironmentVariable("GREETING") ?? "Hi";
var name = args.Length > 0 ? string.Join(' ', args) : Environment.UserName;

Console.WriteLine($"{greeting}, {name}!");

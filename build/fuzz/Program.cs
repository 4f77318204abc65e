using Containerize.UnitTests.Fuzzing;
using SharpFuzz;

// The steps of build/fuzz.sh. Only "fuzz" runs on instrumented assemblies.
switch (args)
{
    case ["seeds", var folder]:
        foreach (var target in FuzzTargets.All)
        {
            var own = Directory.CreateDirectory(Path.Combine(folder, target.Name)).FullName;
            foreach (var (index, seed) in target.Seeds().Index())
            {
                File.WriteAllBytes(Path.Combine(own, $"{index}"), seed);
            }
        }

        return 0;
    case ["fuzz", var name]:
        var fuzzed = FuzzTargets.Named(name);
        Fuzzer.OutOfProcess.Run(stream =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            fuzzed.Run(input.ToArray());
        });
        return 0;
    case ["replay", var name, .. var files]:
        var failures = 0;
        foreach (var file in files)
        {
            try
            {
                FuzzTargets.Named(name).Run(File.ReadAllBytes(file));
            }
            catch (Exception finding)
            {
                Console.WriteLine($"{file}\n{finding}\n");
                failures++;
            }
        }

        return failures == 0 ? 0 : 1;
    default:
        Console.Error.WriteLine("Usage: seeds FOLDER | fuzz TARGET | replay TARGET FILE...");
        return 2;
}

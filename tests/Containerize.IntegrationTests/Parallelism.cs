// Each test keeps about one core busy with MSBuild.
[assembly: Parallelize(Workers = 2, Scope = ExecutionScope.MethodLevel)]

namespace Containerize.Core.Files;

/// <summary>
/// A pattern for paths that start with a slash: <c>*</c>, <c>?</c> and <c>[a-z]</c> within a name, and <c>**</c> across
/// folders. One dialect serves settings and ignore files, which the globbing libraries each cover only in part.
/// </summary>
/// <remarks>
/// It follows every way to match at once, so no pattern takes exponential time. A regular expression that promises the
/// same needs so much memory that a long ignore file does not fit in a small container.
/// </remarks>
internal sealed class Glob
{
    public const int MaxLength = 1000;
    private readonly GlobStep[] _steps;
    private readonly bool _ignoreCase;
    private readonly string _longestLiteral;

    public Glob(string pattern, bool ignoreCase = false)
    {
        _ignoreCase = ignoreCase;
        if (pattern.Length > MaxLength || GlobStep.TryParse("/" + pattern.Trim('/')) is not { } steps)
        {
            throw new ContainerizeException(
                Codes.InvalidSetting,
                $"'{Wording.Excerpt(pattern)}' is not a valid pattern, or is longer than {MaxLength} characters. Check its brackets."
            );
        }

        _steps = steps;
        var literals = string.Concat(_steps.Select(step => step.Kind == GlobStep.Kinds.Literal ? step.Character : '\0')).Split('\0');
        _longestLiteral = literals.MaxBy(literal => literal.Length)!;
    }

    public static bool HasWildcard(string text) => text.AsSpan().ContainsAny('*', '?');

    /// <summary>A pattern for exactly this text.</summary>
    public static string Escape(string text) => string.Concat(text.Select(c => c is '*' or '?' or '[' or '\\' ? $"\\{c}" : $"{c}"));

    public bool Matches(string path) => Run(path, orFolderAbove: false);

    /// <summary>Whether it matches the path or one of the folders above it.</summary>
    public bool Covers(string path) => path != ImagePath.Root && Run(path, orFolderAbove: true);

    private bool Run(string path, bool orFolderAbove)
    {
        // Most paths fail this much cheaper test.
        if (!path.Contains(_longestLiteral, _ignoreCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal))
        {
            return false;
        }

        // The steps that can come next, after the part of the path that was read. The last place stands for the end.
        Span<bool> reached = stackalloc bool[_steps.Length + 1];
        reached[0] = true;
        SkipOptionalSteps(reached);
        for (var at = 0; at < path.Length; at++)
        {
            if (orFolderAbove && at > 0 && path[at] == '/' && reached[^1])
            {
                return true;
            }

            Advance(reached, path[at]);
            if (!reached.Contains(true))
            {
                return false;
            }

            SkipOptionalSteps(reached);
        }

        return reached[^1];
    }

    /// <summary>Goes backwards, so that one character moves no way to match by more than one step.</summary>
    private void Advance(Span<bool> reached, char character)
    {
        reached[^1] = false;
        for (var index = reached.LastIndexOf(true); index >= 0; index--)
        {
            if (reached[index])
            {
                reached[index] = false;
                reached[_steps[index].Repeats ? index : index + 1] |= _steps[index].Takes(character, _ignoreCase);
            }
        }
    }

    private void SkipOptionalSteps(Span<bool> reached)
    {
        var last = reached.LastIndexOf(true);
        for (var index = 0; index <= last && index < _steps.Length; index++)
        {
            var skipped = reached[index] ? _steps[index].Skips : 0;
            if (skipped > 0)
            {
                reached[index + skipped] = true;
                last = Math.Max(last, index + skipped);
            }
        }
    }
}

namespace Der.Testing;

/// <summary>Finds what tests need outside their own folder, and skips the test when an optional part is absent.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    /// <summary>A file or folder of the repository.</summary>
    public static string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A file or folder of the reference data, which is kept beside the repository.</summary>
    public static string Shared(string relativePath)
    {
        var folder = Path.GetFullPath(Path.Combine(Root, "..", "shared"));
        Assert.SkipUnless(Directory.Exists(folder), "The reference data in ../shared is absent.");
        return Path.Combine(folder, relativePath);
    }

    /// <summary>The full path of an installed program.</summary>
    public static string Program(string name)
    {
        var searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        var found = searchPath.Split(Path.PathSeparator)
            .Append("/usr/sbin")
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{name} is not installed.");
        return found;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Der.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Tests must run inside the repository.");
        }

        return folder.FullName;
    }
}

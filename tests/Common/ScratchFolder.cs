namespace Der.Testing;

/// <summary>A temporary folder that is removed with the test.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("der-test-").FullName;

    public string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>Writes a file and returns its full path.</summary>
    public string Write(string relativePath, string text)
    {
        var path = PathOf(relativePath);
        Directory.CreateDirectory(Path.GetDirectoryName(path) ?? Root);
        File.WriteAllText(path, text);
        return path;
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

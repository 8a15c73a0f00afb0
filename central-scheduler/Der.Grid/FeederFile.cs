using Der.Grid.Model;
using Der.Grid.OpenDss;
using Der.Input;

namespace Der.Grid;

public static class FeederFile
{
    /// <summary>Reads the master file of an OpenDSS model.</summary>
    /// <exception cref="InputException">With every mistake found, each with its file, line and element.</exception>
    public static Feeder Read(string path) => OpenDssReader.Read(path);
}

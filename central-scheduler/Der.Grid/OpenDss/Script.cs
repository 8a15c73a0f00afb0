using Der.Grid.Elements;
using Der.Grid.OpenDss.Definitions;
using Der.Grid.OpenDss.Syntax;
using Der.Input;

namespace Der.Grid.OpenDss;

/// <summary>Everything that a script has defined since its last Clear.</summary>
internal sealed class Script(ScriptFiles files, double baseHz)
{
    /// <summary>The hourly shape that OpenDSS has under the name "default".</summary>
    private const string DefaultDay =
        ".677 .6256 .6087 .5833 .58028 .6025 .657 .7477 .832 .88 .94 .989 .985 "
        + ".98 .9898 .999 1 .958 .936 .913 .876 .876 .828 .756";

    private readonly Dictionary<string, int> indices = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(DssClass Class, Definition Definition)> objects = [];

    public ScriptFiles Files { get; } = files;

    public ScriptOptions Options { get; } = new(baseHz);

    /// <summary>Null until New Circuit.</summary>
    public Origin? Circuit { get; set; }

    /// <summary>In the order of their definition.</summary>
    public IReadOnlyList<(DssClass Class, Definition Definition)> Objects => objects;

    /// <summary>The line-to-line kV that CalcVoltageBases last chose from.</summary>
    public double[]? BaseKvChoices { get; set; }

    public Dictionary<string, double> BaseVolts { get; } = new(StringComparer.OrdinalIgnoreCase);

    public Dictionary<string, (double X, double Y)> Coordinates { get; } = new(StringComparer.OrdinalIgnoreCase);

    public bool HasControls { get; private set; }

    public List<InputError> Warnings { get; } = [];

    /// <param name="fullName">Such as Line.l1.</param>
    public int? IndexOf(string fullName) => indices.TryGetValue(fullName, out var index) ? index : null;

    public int Add(DssClass kind, Origin origin)
    {
        objects.Add((kind, kind.Create(origin, Options)));
        HasControls |= objects[^1].Definition is RegulatorDefinition or CapacitorControlDefinition;
        return indices[origin.Name] = objects.Count - 1;
    }

    public void Replace(int index, Definition definition) => objects[index] = (objects[index].Class, definition);

    public IEnumerable<T> All<T>() => objects.Select(entry => entry.Definition).OfType<T>();

    public T Find<T>(string className, Value name)
        where T : Definition => Find<T>($"{className}.{name.Text}");

    public T Find<T>(string fullName)
        where T : Definition
    {
        var index = IndexOf(fullName) ?? AddIfBuiltIn(fullName)
            ?? throw new DssException($"{DssException.Quote(fullName)} has not been defined");
        return objects[index].Definition as T
            ?? throw new DssException($"{DssException.Quote(fullName)} is of the wrong class for this");
    }

    /// <summary>Null for "none".</summary>
    public LoadShapeDefinition? Shape(Value name, string className = "LoadShape") =>
        name.IsNone ? null : Find<LoadShapeDefinition>(className, name);

    private int? AddIfBuiltIn(string fullName)
    {
        if (!fullName.Equals("LoadShape.default", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var index = Add(DssClass.Named("LoadShape"), new Origin("LoadShape.default", Circuit?.File ?? "", null));
        objects[index].Definition.Set("mult", new Value(DefaultDay), this);
        return index;
    }
}

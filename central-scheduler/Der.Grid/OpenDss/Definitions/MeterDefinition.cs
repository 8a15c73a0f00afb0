using Der.Grid.Elements;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>An EnergyMeter. It matters only to AllocateLoads, which fits the loads behind it to its peak currents.</summary>
internal sealed class MeterDefinition(Origin origin) : Definition(origin)
{
    public static readonly Vocabulary Properties = new("""
        element terminal -action -option -kvanormal -kvaemerg peakcurrent -zonelist -localonly -mask -losses -linelosses
        -xfmrlosses -seqlosses -3phaselosses -vbaselosses -phasevoltagereport -int_rate -int_duration -saifi -saifikw -saidi
        -caidi -custinterrupts -basefreq enabled like
        """);

    public string ElementName { get; private set; } = "";

    /// <summary>Counted from 0.</summary>
    public int Terminal { get; private set; }

    public double[] PeakAmps { get; private set; } = [400, 400, 400];

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "element": ElementName = value.Text; break;
            case "terminal": Terminal = value.Integer(1, TransformerDesign.MaxWindings) - 1; break;
            default: PeakAmps = value.Numbers(); break;
        }

        return true;
    }
}

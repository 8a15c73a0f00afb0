using Der.Grid.Elements;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>
/// A fuse, recloser, relay or switch control. It puts its element in the state that the script gives, and never trips.
/// </summary>
internal sealed class SwitchgearDefinition(Origin origin, bool isProtection) : Definition(origin)
{
    private const string Watching = "monitoredobj monitoredterm switchedobj switchedterm";

    public static readonly Vocabulary SwitchProperties =
        new("switchedobj switchedterm action -lock -delay normal state -reset -basefreq enabled like");

    public static readonly Vocabulary FuseProperties =
        new($"{Watching} -fusecurve -ratedcurrent -delay action -normal state -basefreq enabled like");

    public static readonly Vocabulary RecloserProperties = new($"""
        {Watching} -numfast -phasefast -phasedelayed -groundfast -grounddelayed -phasetrip -groundtrip -phaseinst -groundinst
        -reset -shots -recloseintervals -delay action -tdphfast -tdgrfast -tdphdelayed -tdgrdelayed -normal state -basefreq
        enabled like
        """);

    public static readonly Vocabulary RelayProperties = new($"""
        {Watching} -type -phasecurve -groundcurve -phasetrip -groundtrip -tdphase -tdground -phaseinst -groundinst -reset -shots
        -recloseintervals -delay -overvoltcurve -undervoltcurve -kvbase -47%pickup -46baseamps -46%pickup -46isqt -variable
        -overtrip -undertrip -breakertime action -z1mag -z1ang -z0mag -z0ang -mphase -mground -eventlog -debugtrace -distreverse
        -normal state -doc_tiltanglelow -doc_tiltanglehigh -doc_tripsettinglow -doc_tripsettinghigh -doc_tripsettingmag
        -doc_delayinner -doc_phasecurveinner -doc_phasetripinner -doc_tdphaseinner -doc_p1blocking -basefreq enabled like
        """);

    private Value? elementName;
    private int terminal = 1;

    /// <summary>What the present command asks for: one state for all phases, or one for each.</summary>
    private bool[] areClosed = [];

    public bool IsProtection { get; } = isProtection;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "monitoredobj" or "switchedobj": elementName = value; break;
            case "monitoredterm" or "switchedterm": terminal = value.Integer(1, TransformerDesign.MaxWindings); break;
            default:
                areClosed = Array.ConvertAll(value.Items(), state => state.Choice("closed", "open", "trip") == "closed");
                break;
        }

        return true;
    }

    public override void FinishEdit(Script script)
    {
        if (areClosed.Length == 0 || !IsEnabled || elementName is not { } name)
        {
            return;
        }

        var states = areClosed;
        areClosed = [];
        var element = script.Find<ElementDefinition>(name.Text);
        for (var phase = 0; phase < Math.Min(states.Length, element.Phases); phase++)
        {
            element.Switch(terminal, states.Length == 1 ? 0 : phase + 1, states[phase]);
        }
    }
}

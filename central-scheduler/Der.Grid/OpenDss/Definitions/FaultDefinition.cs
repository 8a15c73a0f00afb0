using Der.Grid.Elements;
using Der.Grid.Numerics;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>A resistance. One that is to appear at a later time belongs to a dynamic study, and is left out.</summary>
internal sealed class FaultDefinition : TwoEndedDefinition
{
    public static readonly Vocabulary Properties = new("""
        bus1 bus2 phases r -%stddev gmatrix ontime -temporary -minamps -normamps -emergamps -faultrate -pctperm -repair basefreq
        enabled like
        """);

    private double ohms = 0.0001;
    private ComplexMatrix? siemens;
    private bool comesLater;

    public FaultDefinition(Origin origin, double baseHz)
        : base(origin, baseHz) => Phases = 1;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "r": (ohms, siemens) = (value.NotNegative() is > 0 and var given ? given : 0.0001, null); break;
            case "gmatrix": siemens = value.SymmetricMatrix(Phases); break;
            case "ontime": comesLater = value.Number() > 0; break;
            default: return base.Set(name, value, script);
        }

        return true;
    }

    public override void Build(Assembly assembly)
    {
        if (siemens is not null && siemens.Order != Phases)
        {
            throw new DssException($"its gmatrix has {siemens.Order} phases, not {Phases}");
        }

        if (!comesLater)
        {
            var (from, to) = Attach(assembly.Circuit);
            var conductance = siemens ?? ComplexMatrix.Diagonal(Phases, 1 / ohms);
            assembly.Add(this, new Branch(Origin, from, to, conductance) { OpenConductors = OpenConductors(Phases) });
        }
    }
}

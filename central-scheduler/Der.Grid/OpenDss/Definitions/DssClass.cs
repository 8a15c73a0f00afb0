using Der.Grid.Elements;
using Der.Grid.OpenDss.Geometry;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>A class of objects in the OpenDSS language.</summary>
/// <param name="Properties">Null for a class whose properties are not looked at.</param>
internal sealed record DssClass(string Name, Vocabulary? Properties, Func<Origin, ScriptOptions, Definition> Create)
{
    private static readonly DssClass[] All =
    [
        new("Vsource", SourceDefinition.Properties, (origin, options) => new SourceDefinition(origin, options.BaseHz)),
        new("LineCode", LineCodeDefinition.Properties, (origin, options) => new LineCodeDefinition(origin, options.BaseHz)),
        new("Line", LineDefinition.Properties, (origin, options) =>
            new LineDefinition(origin, options.BaseHz, options.EarthModel)),
        new("WireData", WireDefinition.Properties, (origin, _) => new WireDefinition(origin)),
        new("CNData", CableDefinition.StrandedProperties, (origin, _) => new CableDefinition(origin, hasStrands: true)),
        new("TSData", CableDefinition.TapedProperties, (origin, _) => new CableDefinition(origin, hasStrands: false)),
        new("LineSpacing", SpacingDefinition.Properties, (origin, _) => new SpacingDefinition(origin)),
        new("LineGeometry", GeometryDefinition.Properties, (origin, _) => new GeometryDefinition(origin)),
        new("Capacitor", CapacitorDefinition.Properties, (origin, options) => new CapacitorDefinition(origin, options.BaseHz)),
        new("Reactor", ReactorDefinition.Properties, (origin, options) => new ReactorDefinition(origin, options.BaseHz)),
        new("Fault", FaultDefinition.Properties, (origin, options) => new FaultDefinition(origin, options.BaseHz)),
        new("RegControl", RegulatorDefinition.Properties, (origin, _) => new RegulatorDefinition(origin)),
        new("CapControl", CapacitorControlDefinition.Properties, (origin, _) => new CapacitorControlDefinition(origin)),
        new("SwtControl", SwitchgearDefinition.SwitchProperties, (origin, _) =>
            new SwitchgearDefinition(origin, isProtection: false)),
        new("Fuse", SwitchgearDefinition.FuseProperties, (origin, _) => new SwitchgearDefinition(origin, isProtection: true)),
        new("Recloser", SwitchgearDefinition.RecloserProperties, (origin, _) =>
            new SwitchgearDefinition(origin, isProtection: true)),
        new("Relay", SwitchgearDefinition.RelayProperties, (origin, _) => new SwitchgearDefinition(origin, isProtection: true)),
        new("XYCurve", CurveDefinition.Properties, (origin, _) => new CurveDefinition(origin)),
        new("XfmrCode", TransformerCodeDefinition.Properties, (origin, _) => new TransformerCodeDefinition(origin)),
        new("Transformer", TransformerDefinition.Properties, (origin, options) =>
            new TransformerDefinition(origin, options.BaseHz)),
        new("LoadShape", LoadShapeDefinition.Properties, (origin, _) => new LoadShapeDefinition(origin)),
        new("Load", LoadDefinition.Properties, (origin, _) => new LoadDefinition(origin)),
        new("TShape", LoadShapeDefinition.TemperatureProperties, (origin, _) => new LoadShapeDefinition(origin)),
        new("Generator", GeneratorDefinition.Properties, (origin, _) => new GeneratorDefinition(origin)),
        new("PVSystem", SolarDefinition.Properties, (origin, _) => new SolarDefinition(origin)),
        new("Storage", StorageDefinition.Properties, (origin, _) => new StorageDefinition(origin)),
        new("EnergyMeter", MeterDefinition.Properties, (origin, _) => new MeterDefinition(origin)),
        .. "Monitor Sensor FMonitor Spectrum TCC_Curve GrowthShape PriceShape DynamicExp".Split(' ')
            .Select(name => new DssClass(name, null, (origin, _) => new InertDefinition(origin))),
        .. ("Isource VCCS AutoTrans InvControl ExpControl StorageController GenDispatcher UPFC UPFCControl "
            + "ESPVLControl IndMach012 GICsource GICLine GICTransformer VSConverter WindGen Generic5").Split(' ')
            .Select(name => new DssClass(name, null, (origin, _) => new UnsupportedDefinition(origin))),
    ];

    private static readonly Dictionary<string, DssClass> ByName =
        All.ToDictionary(entry => entry.Name, StringComparer.OrdinalIgnoreCase);

    public static DssClass Named(string name) =>
        ByName.GetValueOrDefault(name) ?? throw new DssException($"{DssException.Quote(name)} is not a class of OpenDSS");

    /// <summary>It is an error only if it is still enabled at the end of the script.</summary>
    private sealed class UnsupportedDefinition(Origin origin) : Definition(origin)
    {
        public override bool Set(string name, Value value, Script script) => true;

        public override void Build(Assembly assembly) => throw DssException.Unsupported("an element of this class");
    }
}

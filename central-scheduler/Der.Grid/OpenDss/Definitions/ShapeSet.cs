using Der.Grid.Model;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>The shapes that one element can name, of which a time series follows one.</summary>
internal readonly record struct ShapeSet(LoadShapeDefinition? Yearly, LoadShapeDefinition? Daily, LoadShapeDefinition? Duty)
{
    public ShapeSet With(string property, LoadShapeDefinition? shape) => property switch
    {
        "yearly" => this with { Yearly = shape },
        "daily" => this with { Daily = shape },
        _ => this with { Duty = shape },
    };

    /// <summary>
    /// The shape of the script's mode if it sets one, and otherwise the first there is of yearly, daily and duty.
    /// </summary>
    public LoadShape? Choose(ScriptOptions options) => (options.Mode switch
    {
        "daily" => Daily,
        "dutycycle" => Duty ?? Daily,
        "yearly" => Yearly ?? Daily,
        _ => Yearly ?? Daily ?? Duty,
    })?.ToShape();
}

namespace Der.Scheduling.Model;

/// <summary>How a plan, or a part of one, does on each rank, from the highest to the lowest.</summary>
/// <param name="Breach">Each breach as a share of its limit or band, times the hours that it lasts.</param>
/// <param name="Unfairness">See <see cref="DeviceModel.UnfairnessOf"/>.</param>
internal readonly record struct Score(
    double Breach, double ShortfallKwh, double Unfairness, double CurtailedKwh, double Objective)
{
    public static Score operator +(Score a, Score b) => new(
        a.Breach + b.Breach,
        a.ShortfallKwh + b.ShortfallKwh,
        a.Unfairness + b.Unfairness,
        a.CurtailedKwh + b.CurtailedKwh,
        a.Objective + b.Objective);
}

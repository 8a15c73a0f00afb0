using Der.Input.Documents;

namespace Der.Tariffs;

internal static class PeakChargeFields
{
    public static PeakCharge Read(Fields fields)
    {
        var (perMonth, perYear) = (fields.OptionalPrice("perKwMonth"), fields.OptionalPrice("perKwYear"));
        var steps = fields.Objects("steps", step => new PeakStep(step.Number("fromKw", AmountFields.Kw), step.Price("perYear")));
        bool[] pricings = [perMonth is not null, perYear is not null, steps.Count > 0];
        if (pricings.Count(isGiven => isGiven) != 1)
        {
            fields.Report("give exactly one of perKwMonth, perKwYear and steps");
        }

        var rises = steps.Zip(steps.Skip(1)).All(pair => pair.First.FromKw < pair.Second.FromKw);
        if (steps.Count > 0 && fields.IsSound("steps") && (steps[0].FromKw != 0 || !rises))
        {
            fields.Report("steps", "fromKw must start at 0 and rise from step to step");
        }

        return new PeakCharge
        {
            Count = fields.OptionalWholeNumber("count", 1, 31) ?? 1,
            OnePerDay = fields.OptionalFlag("onePerDay") ?? false,
            When = fields.OptionalSection("when")?.Times(),
            Weights = fields.Objects("weights", hours => new PeakWeight(
                hours.Times(),
                hours.Number("weight", Bounds.Between(0, 100)))),
            FloorKw = fields.OptionalKw("floorKw") ?? 0,
            AverageMonths = fields.OptionalWholeNumber("averageMonths", 1, 36) ?? 1,
            PerKwYear = perYear ?? 12 * (perMonth ?? 0),
            Steps = steps,
            BoundaryInUpperStep = fields.OptionalFlag("boundaryInUpperStep") ?? true,
        };
    }
}

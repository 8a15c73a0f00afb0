using Der.Scheduling.Model;

namespace Der.Scheduling.Exact;

/// <summary>
/// The rank that shares shortfall. Its squares are approached from below by tangents, added where solutions land.
/// </summary>
internal sealed class Fairness(LinearProgram program)
{
    /// <summary>Tangents end up about 0.01 kWh apart around the solution.</summary>
    private const double Tolerance = 2e-5;

    private readonly List<(int Missing, double Weight, double PastKwh)> amounts = [];
    private readonly List<(int Missing, int HalfSquare)> squares = [];

    public Rank Rank { get; } = new(program, absoluteGap: 1e-3);

    /// <summary>Notes a column of missing energy. It costs nothing until <see cref="Activate"/>.</summary>
    public void Share(DeviceModel device, int missing, double weight)
    {
        if (device.SharesFairly)
        {
            amounts.Add((missing, weight, device.PastShortfallKwh));
        }
    }

    /// <summary>Builds the rank, which is only worth doing once there proves to be a shortfall.</summary>
    /// <returns>Whether any device takes part.</returns>
    public bool Activate()
    {
        foreach (var (missing, weight, pastKwh) in amounts)
        {
            Rank.Cost.Add(missing, weight * pastKwh);
            squares.Add((missing, Rank.AddColumn(weight)));
        }

        return Rank.Cost.Terms.Count > 0;
    }

    /// <summary>Puts the true squares into a solution, so that no later tangent can cut it off.</summary>
    public void Correct(double[] values)
    {
        foreach (var (missing, halfSquare) in squares)
        {
            values[halfSquare] = values[missing] * values[missing] / 2;
        }
    }

    /// <returns>Whether any square was understated.</returns>
    public bool Refine(double[] values)
    {
        var rowsBefore = program.Rows.Count;
        foreach (var (missing, halfSquare) in squares)
        {
            var kwh = values[missing];
            if ((kwh * kwh / 2) - values[halfSquare] > Tolerance * (1 + (kwh * kwh / 100)))
            {
                program.AddAtLeast(-kwh * kwh / 2, new Term(halfSquare, 1), new Term(missing, -kwh));
            }
        }

        return program.Rows.Count > rowsBefore;
    }
}

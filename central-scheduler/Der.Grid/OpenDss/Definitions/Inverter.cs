using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>The ratings and settings by which a PV system or a store chooses its kvar and stays within its kVA.</summary>
/// <param name="CutIn">It starts at this share of its kVA.</param>
/// <param name="CutOut">It stops below this share of its kVA.</param>
internal sealed record Inverter(double Kva, double CutIn, double CutOut)
{
    private double PowerFactor { get; init; } = 1;

    /// <summary>Replaces the power factor while it is set.</summary>
    private double? Kvar { get; init; }

    private double? MostKvarGiven { get; init; }

    private double? MostKvarTaken { get; init; }

    /// <summary>Below this share of its rated kW it gives no kvar.</summary>
    private double NoKvarBelow { get; init; }

    /// <summary>Below this share of its rated kW its kvar limits shrink in proportion.</summary>
    private double FullKvarFrom { get; init; }

    private bool KvarStopsWithIt { get; init; }

    private bool PrefersKw { get; init; }

    private bool KeepsPowerFactor { get; init; }

    /// <summary>Null for a property that is not the inverter's.</summary>
    public Inverter? With(string name, Value value) => name switch
    {
        "kva" => this with { Kva = value.Positive() },
        "pf" => this with { PowerFactor = value.PowerFactor(), Kvar = null },
        "kvar" => this with { Kvar = value.Number() },
        "kvarmax" or "kvarlimit" => this with { MostKvarGiven = Math.Abs(value.Number()) },
        "kvarmaxabs" => this with { MostKvarTaken = Math.Abs(value.Number()) },
        "%cutin" => this with { CutIn = value.Percent() },
        "%cutout" => this with { CutOut = value.Percent() },
        "%pminnovars" => this with { NoKvarBelow = value.Percent() },
        "%pminkvarmax" => this with { FullKvarFrom = value.Percent() },
        "varfollowinverter" => this with { KvarStopsWithIt = value.Boolean() },
        "wattpriority" => this with { PrefersKw = value.Boolean() },
        "pfpriority" => this with { KeepsPowerFactor = value.Boolean() },
        _ => null,
    };

    /// <summary>The kW and kvar that it gives to the grid when asked for this many kW.</summary>
    public Complex Output(double kw, double ratedKw, bool isRunning)
    {
        var hasNoKvar = Math.Abs(kw) < NoKvarBelow * ratedKw || (!isRunning && KvarStopsWithIt);
        var wanted = hasNoKvar ? 0 : Kvar ?? kw * Definition.KvarPerKw(PowerFactor);
        var limit = (wanted < 0 ? MostKvarTaken : null) ?? MostKvarGiven ?? Kva;
        var isRamping = Math.Abs(kw) < FullKvarFrom * ratedKw;
        limit *= isRamping ? Math.Abs(kw) / (FullKvarFrom * ratedKw) : 1;

        var kvar = Math.Clamp(wanted, -limit, limit);
        return WithinRating(new Complex(KeepsPowerFactor && !isRamping && kvar != wanted ? kw * kvar / wanted : kw, kvar));
    }

    private Complex WithinRating(Complex kva)
    {
        if (kva.Magnitude <= Kva)
        {
            return kva;
        }

        if (KeepsPowerFactor)
        {
            return kva * (Kva / kva.Magnitude);
        }

        var kept = Math.Clamp(PrefersKw ? kva.Real : kva.Imaginary, -Kva, Kva);
        var rest = Math.Sqrt(Kva * Kva - kept * kept);
        return PrefersKw
            ? new Complex(kept, Math.CopySign(rest, kva.Imaginary))
            : new Complex(Math.CopySign(rest, kva.Real), kept);
    }
}

namespace Der.Tariffs;

/// <summary>The one computation of a bill, which the home and the DSO both use.</summary>
public static class Billing
{
    /// <summary>A month costs a twelfth of each annual price, whatever its length.</summary>
    public static Bill Bill(this Tariff tariff, MeteredMonth month)
    {
        var span = tariff.SpanOf(month.Month);
        var totals = new WindowTotals(tariff, month);
        var levels = month.Levels.OrderBy(level => level.From).ToList();

        // The month's own peaks are found afresh, so that corrected readings can also lower them.
        var peaks = new PeakMemory([.. month.EarlierPeaks.Peaks.Where(peak => peak.WindowStart < span.Start)]);
        decimal energyCost = 0, excessCost = 0, aboveLevelKwh = 0;
        foreach (var (start, (kwh, _)) in totals.ByStart)
        {
            var aboveKwh = AboveLevelKwh(tariff, totals, start, levels.FindLast(level => level.From <= start));
            var excessKwh = tariff.Subscription?.ExcessPerKwh is null ? 0 : aboveKwh;
            aboveLevelKwh += aboveKwh;
            excessCost += excessKwh * (tariff.Subscription?.ExcessPerKwh ?? 0);
            energyCost += (kwh - excessKwh) * tariff.EnergyPriceAt(tariff.TimeAt(start));
            peaks = peaks.Record(tariff, start, (double)kwh / tariff.Window.TotalHours);
        }

        double[] billedKw = [.. tariff.PeakCharges.Select((_, index) => peaks.BilledKw(tariff, index, month.Month))];
        var peakCost = tariff.PeakCharges.Zip(billedKw, (charge, kw) => charge.MonthlyCost(kw)).Sum();
        return new Bill
        {
            Unrounded = new Charges(tariff.FixedPerYear / 12, peakCost + LevelCost(tariff, levels, span), energyCost, excessCost),
            EnergyKwh = totals.ByStart.Values.Sum(window => window.Kwh),
            AboveLevelKwh = aboveLevelKwh,
            EstimatedKwh = totals.EstimatedKwh,
            Coverage = Math.Min(1, totals.Covered / span.Length),
            HasCoarseReadings = totals.HasCoarseReadings,
            BilledPeaksKw = billedKw,
            Peaks = peaks,
        };
    }

    private static decimal AboveLevelKwh(Tariff tariff, WindowTotals totals, DateTimeOffset start, SubscribedLevel? level)
    {
        if (level is null || tariff.Subscription is not { } terms)
        {
            return 0;
        }

        var time = tariff.TimeAt(start);
        var (kwh, activatedKwh) = totals.ByStart[start];
        if (terms.LevelInForceKw(level, time, isActivated: false) is { } alwaysKw)
        {
            return Math.Max(0, kwh - EnergyOf(alwaysKw, tariff.Window));
        }

        // Where an activation covers part of a window, only that part is judged.
        var activated = totals.ActivatedPartOf(tariff.WindowAt(start));
        return Math.Max(0, activatedKwh - EnergyOf(terms.LevelInForceKw(level, time, isActivated: true) ?? 0, activated));

        static decimal EnergyOf(double kw, TimeSpan time) => Amounts.Exact(kw) * time.Ticks / TimeSpan.TicksPerHour;
    }

    private static decimal LevelCost(Tariff tariff, List<SubscribedLevel> levels, ClockWindow month)
    {
        if (tariff.Subscription is not { } terms)
        {
            return 0;
        }

        decimal cost = 0;
        foreach (var (index, level) in levels.Index())
        {
            var held = new ClockWindow(level.From, index + 1 < levels.Count ? levels[index + 1].From : month.End).Within(month);
            var offPeakPerYear = (terms.OffPeak?.PerKwYear ?? 0) * Amounts.Exact(level.OffPeakKw ?? level.Kw);
            var perYear = (terms.PerKwYear * Amounts.Exact(level.Kw)) + offPeakPerYear;
            cost += perYear / 12 * ((decimal)held.Length.Ticks / month.Length.Ticks);
        }

        return cost;
    }
}

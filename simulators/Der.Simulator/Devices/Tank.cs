using Der.Home.Settings;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Devices;

/// <summary>A well-mixed tank of hot water, with a household's showers and washing up. A draw that runs cold is a miss.</summary>
internal sealed class Tank : Heater
{
    private const double WaterKwhPerLitreK = 0.001163;
    private const double MainsC = 10;
    private const double TapC = 40;
    private const double CupboardC = 18;

    // Eight litres a minute at the tap's temperature
    private const double DrawKw = 8 * 60 * WaterKwhPerLitreK * (TapC - MainsC);
    private const double StandingLossShare = 0.16;

    // When a household draws water, how far from that it strays, and the share of the day's hot water
    private static readonly (double Hour, double ReachHours, double Share)[] Habits =
    [
        (6.75, 1, 0.22), (7.5, 1, 0.18), (12.5, 3, 0.06), (18.5, 2, 0.12), (20, 2, 0.24), (21.75, 1, 0.18),
    ];

    private readonly Dice dice;
    private readonly double ratedKw;
    private readonly double kwhPerK;
    private readonly double lossKwPerK;
    private readonly double drawnKwhPerDay;
    private (DateTimeOffset Start, double Kwh)[] draws = [];
    private long drawsDay;
    private double wantedKwh;
    private double lackedKwh;

    public Tank(WaterHeaterSettings settings, TankMix mix, Dice dice)
        : base(DeviceKind.Tank, settings, dice)
    {
        (this.dice, ratedKw) = (dice, mix.PowerKw);
        var kwhPerDay = mix.KwhPerDay * dice["size"].Between(0.75, 1.25);
        var litres = Math.Max(100, Math.Ceiling(kwhPerDay * 28 / 50) * 50);
        kwhPerK = litres * WaterKwhPerLitreK;
        lossKwPerK = kwhPerDay * StandingLossShare / 24 / (((settings.LowC + settings.HighC) / 2) - CupboardC);
        drawnKwhPerDay = kwhPerDay * (1 - StandingLossShare);
    }

    protected override double Advance(in Tick tick, double otherKw)
    {
        var kw = Regulate() ? ratedKw : 0;
        OpenTaps(tick);
        TrueC += (((kw - (lossKwPerK * (TrueC - CupboardC))) * tick.Hours) - Draw(tick.Hours)) / kwhPerK;
        return kw;
    }

    private void OpenTaps(in Tick tick)
    {
        var day = Days.Of(tick.Start, startHour: 3);
        if (day != drawsDay)
        {
            (draws, drawsDay) = (PlanDraws(day), day);
        }

        foreach (var draw in draws)
        {
            wantedKwh += draw.Start >= tick.Start && draw.Start < tick.End ? draw.Kwh : 0;
        }
    }

    // A mixing valve takes just the heat that is wanted, until the tank is cooler than the tap should be.
    private double Draw(double hours)
    {
        var askedKwh = Math.Min(wantedKwh, DrawKw * hours);
        var givenKwh = askedKwh * Math.Clamp((TrueC - MainsC) / (TapC - MainsC), 0, 1);
        wantedKwh -= askedKwh;
        lackedKwh += askedKwh - givenKwh;
        if (wantedKwh <= 0 && lackedKwh > 0)
        {
            Miss(lackedKwh);
            lackedKwh = 0;
        }

        return givenKwh;
    }

    private (DateTimeOffset, double)[] PlanDraws(long day) =>
    [
        .. Habits.Select((habit, index) =>
        {
            var lieInHours = Days.IsWeekend(day) && habit.Hour < 12 ? 1.5 : 0;
            var hour = dice[day][index]["hour"].Around(dice["habit"].Around(habit.Hour, 1) + lieInHours, habit.ReachHours);
            return (Days.At(day, hour), drawnKwhPerDay * habit.Share * dice[day][index]["size"].Between(0.5, 1.5));
        }),
    ];
}

using Der.Home.Devices;
using Der.Home.Settings;
using Der.Protocol;
using NodaTime;

namespace Der.Agent.Tests;

/// <summary>The only device of a home, with a car plugged in that must charge flat out. It draws what it is allowed.</summary>
internal sealed class TestCharger : IPowerMeter, IJobSource, IThrottleable
{
    public const double MaxKw = 7.4;
    public const double MinKw = 1.38;

    public double? LimitKw { get; private set; }

    public double OtherLoadKw { get; set; }

    public bool IsDeaf { get; set; }

    public JobRequest? Job { get; set; } = new(NeededKwh: 500, Deadline: null);

    public Power? Power => Protocol.Power.FromKilowatts(LimitKw ?? 0);

    public AgentOptions InHome(string id, string dataFolder, TimeProvider time)
    {
        var car = new CarSettings { Id = "car", MaxKw = MaxKw, MinOnTime = TimeSpan.Zero, MinOffTime = TimeSpan.Zero };
        var home = new HomeSettings { Id = id, TimeZone = DateTimeZone.Utc, FuseKw = 10, Devices = [car] };
        var hardware = new HomeHardware(new Meter(this), new Dictionary<string, IPowerMeter> { [car.Id] = this });
        return new AgentOptions(home, hardware, dataFolder) { Time = time };
    }

    public Task LimitToAsync(Power? limit, CancellationToken cancellationToken)
    {
        LimitKw = IsDeaf ? throw new IOException("no answer") : limit?.Kilowatts;
        return Task.CompletedTask;
    }

    private sealed class Meter(TestCharger charger) : IPowerMeter
    {
        public Power? Power => Protocol.Power.FromKilowatts(charger.OtherLoadKw + (charger.LimitKw ?? 0));
    }
}

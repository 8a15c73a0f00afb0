using System.Globalization;
using Der.Home.Devices;
using Der.Protocol;

namespace Der.Drivers.Mqtt;

internal sealed record SwitchCommand(MqttBus Bus, string Topic, string On, string Off, string Automatic)
{
    public Task SendAsync(SwitchState state, CancellationToken token)
    {
        var payload = state switch
        {
            SwitchState.On => On,
            SwitchState.Off => Off,
            _ => Automatic,
        };

        return Bus.CommandAsync(Topic, payload, token);
    }
}

/// <param name="UnitW">The power for which the device's number 1 stands.</param>
internal sealed record PowerCommand(MqttBus Bus, string Topic, string Template, double UnitW, int Decimals)
{
    public const string Placeholder = "VALUE";

    /// <summary>The payload that hands the device back. If there is none, it is set to its rating, or else to zero.</summary>
    public string? Automatic { get; init; }

    public double? UnlimitedKw { get; init; }

    public Task SendAsync(Power? power, CancellationToken token) => Bus.CommandAsync(Topic, PayloadFor(power), token);

    public string PayloadFor(Power? power)
    {
        if (power is null && Automatic is not null)
        {
            return Automatic;
        }

        // Towards zero, so that a limit is never passed. The first rounding keeps 5.9999999 A from becoming 5 A.
        var exact = (decimal)Math.Round((power?.Watts ?? UnlimitedKw * 1000 ?? 0) / UnitW, 6);
        var number = Math.Round(exact, Decimals, MidpointRounding.ToZero);
        return Template.Replace(Placeholder, number.ToString("0.###", CultureInfo.InvariantCulture));
    }
}

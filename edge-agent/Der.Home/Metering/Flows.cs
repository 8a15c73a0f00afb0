using Der.Home.Control;
using Der.Home.Generation;
using Der.Home.Limits;

namespace Der.Home.Metering;

/// <summary>The powers of one step, as they are booked.</summary>
/// <param name="GridKw">A guess while the meter is silent.</param>
/// <param name="PvKw">Null if there is no PV, or it is curtailed.</param>
/// <param name="UnattendedKw">What the home might import if the agent stopped now.</param>
internal readonly record struct Flows(double GridKw, double DevicesKw, double? PvKw, double? NamedDevicesKw, double UnattendedKw)
{
    public static Flows Of(HomeSnapshot home, IReadOnlyList<DeviceController> devices, double otherKw, IReadOnlyList<Cap> caps)
    {
        var panels = devices.OfType<PvController>().ToArray();
        var showsTheSun = panels.Length > 0 && !panels.Any(pv => pv.IsCurtailed);
        var named = caps.SelectMany(cap => cap.Devices ?? []).ToArray();
        var namedKw = devices.Where(device => named.Contains(device.Id)).Sum(device => Math.Max(0, device.PowerKw));
        var devicesKw = devices.Sum(device => device.PowerKw);
        return new Flows(
            home.Meter.GridKw ?? otherKw + devicesKw,
            devicesKw,
            showsTheSun ? Math.Max(0, -panels.Sum(pv => pv.PowerKw)) : null,
            named.Length > 0 ? namedKw : null,
            otherKw + devices.Sum(device => Math.Max(device.PowerKw, device.UnattendedKw)));
    }
}

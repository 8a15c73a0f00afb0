using Der.Agent.Configuration;
using Der.EndToEnd.Tests.Rig;
using Microsoft.Extensions.Logging.Testing;

namespace Der.EndToEnd.Tests;

/// <summary>An agent read from its file, with the test as its meter and devices.</summary>
public sealed class MqttDevicesTests : Bench
{
    [Theory]
    [InlineData(BrokerKind.MqttNet)]
    [InlineData(BrokerKind.Mosquitto)]
    public async Task An_overload_throttles_the_charger_and_stopping_releases_the_devices(BrokerKind kind)
    {
        await using var broker = await OutsideBroker.StartAsync(kind);
        await using var house = await Peer.ConnectAsync(broker.Address, "house", "#");
        var driverLog = new FakeLogger();
        await using var agent = new RunningAgent(AgentFile.Read(WriteConfiguration(broker), Clock, driverLog));
        await Eventually.TrueAsync(() => house.TextsOn("der-agent/h1/status") is ["online"]);

        await house.SendAsync("meter", """{"total": {"kw": 5}}""");
        await house.SendAsync("car/power", "0");
        await house.SendAsync("car/needed", "500");
        await house.SendAsync("washer/power", "0");
        await house.SendAsync("washer/needed", "0");

        // The fuse leaves 4.2 kW, which is 18.3 A.
        await Eventually.TrueAsync(() => house.TextsOn("car/set") is [.., """{"amps": 18}"""]);
        await Eventually.TrueAsync(() => house.TextsOn("washer/set") is [.., "0"]);

        await agent.StatusAsync();
        Clock.Advance(TimeSpan.FromSeconds(31));
        await Eventually.TrueAsync(() => house.TextsOn("car/set") is [.., """{"amps": 6}"""]);
        await Eventually.TrueAsync(() =>
            driverLog.LatestRecord.Message.StartsWith("meter's powerKw is unknown", StringComparison.Ordinal));

        var commands = house.TextsOn("washer/set").Count;
        Clock.Advance(TimeSpan.FromSeconds(30));
        await Eventually.TrueAsync(() => house.TextsOn("washer/set").Count > commands);

        await agent.DisposeAsync();
        await Eventually.TrueAsync(() => house.TextsOn("der-agent/h1/status") is [.., "offline"]);
        Assert.Equal("1", house.TextsOn("washer/set")[^1]);
    }

    private string WriteConfiguration(OutsideBroker broker) => Folder.Write("home.yaml", $$"""
        home: h1
        fuseKw: 9.2
        data: state
        mqtt: { broker: "{{broker.Address}}" }
        meter:
          mqtt:
            powerKw: { topic: meter, field: total.kw }
        devices:
          - id: car
            type: ev
            maxKw: 7.4
            mqtt:
              powerW: car/power
              neededKwh: car/needed
              limitA: { topic: car/set, payload: '{"amps": VALUE}' }
          - id: washer
            type: appliance
            maxKw: 2
            mqtt:
              powerW: washer/power
              neededKwh: washer/needed
              switch: { topic: washer/set, on: 1, off: 0 }
        """);
}

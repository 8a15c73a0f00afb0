using Der.Home.Devices;

namespace Der.Drivers.Mqtt;

/// <summary>There is a job while some energy is needed.</summary>
internal sealed class MqttJob(Sensor<double> neededKwh, Sensor<DateTimeOffset>? deadline, TimeProvider time)
{
    private DateTimeOffset? deadlineInUse;

    public JobRequest? Read()
    {
        if (neededKwh.Value is not (> 0 and var kwh))
        {
            deadlineInUse = null;
            return null;
        }

        // Yesterday's deadline is often still on its topic. One that passes during the job stays, and makes it urgent.
        var given = deadline?.Value;
        deadlineInUse = given > time.GetUtcNow() || given == deadlineInUse ? given : null;
        return new JobRequest(kwh, deadlineInUse);
    }
}

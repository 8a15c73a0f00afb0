using System.Globalization;
using System.Text.Json;
using Der.Input.Documents;
using Der.Operations;
using Der.Operations.Activations;
using Der.Operations.Rebates;
using Der.Operations.Subscriptions;
using Der.Server.Zones;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using NodaTime;

namespace Der.Server.Api;

/// <summary>The routes of the API. Each takes its zone from the query, where a server with one zone needs none.</summary>
internal sealed class Routes(IReadOnlyDictionary<string, ZoneHost> zones)
{
    public void MapTo(IEndpointRouteBuilder api)
    {
        api.MapGet("/zones", () => List(zones.Values.Select(host => host.View)));
        api.MapGet("/homes", (string? zone) => List(Zone(zone).Homes));
        api.MapGet("/subscriptions", (string? zone) => List(Zone(zone).Desk.Contracts.Select(SubscriptionView.Of)));
        api.MapPost("/subscriptions", async (string? zone, HttpRequest request) =>
        {
            var changes = await ReadAsync<ContractChanges>(request);
            RefuseNulls(changes.Homes);
            return Json(new ChangeCount(Zone(zone).Desk.Change(changes)));
        });
        MapActivations(api);
        MapAccounts(api);
    }

    private static IResult Json<T>(T value, int status = StatusCodes.Status200OK) =>
        Results.Json(value, ApiJson.Options, statusCode: status);

    private static IResult List<T>(IEnumerable<T> items) => Json(new ItemList<T>([.. items]));

    private static RefusedException Invalid(string cause) => new(RefusalKind.Invalid, cause);

    private static async Task<T> ReadAsync<T>(HttpRequest request) =>
        await JsonSerializer.DeserializeAsync<T>(request.Body, ApiJson.Strict, request.HttpContext.RequestAborted)
        ?? throw Invalid("the body must be a JSON object");

    // The serializer enforces annotations on members, but not on the items of a list.
    private static void RefuseNulls<T>(IEnumerable<T> items)
    {
        if (items.Any(item => item is null))
        {
            throw Invalid("a list must not hold null");
        }
    }

    private static YearMonth Month(string text) => ApiJson.ParseMonth(text) ?? throw Invalid("a month is written as 2027-01");

    private static DateTimeOffset Time(string name, string? text) =>
        ApiJson.ParseTime(text ?? "") ?? throw Invalid($"{name} must be a time with its offset, as in 2027-01-15T17:00:00Z");

    private static RebateChoice Choice(string? pot, string? rule) => new(
        pot is null ? null
            : decimal.TryParse(pot, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var amount) ? amount
            : throw Invalid("pot must be an amount, as in 1200.50"),
        rule switch
        {
            null => null,
            "metered" => RebateRule.Metered,
            "published" => RebateRule.Published,
            _ => throw Invalid("rule must be metered or published"),
        });

    private void MapActivations(IEndpointRouteBuilder api)
    {
        api.MapGet("/activations", (string? zone) => List(Zone(zone).Desk.Activations));
        api.MapPost("/activations", async (string? zone, HttpRequest request) =>
        {
            var (activation, isNew) = Zone(zone).Desk.Announce(await ReadAsync<ActivationRequest>(request));
            request.HttpContext.Response.Headers.Location = $"/api/v1/activations/{activation.Id}?zone={Zone(zone).View.Id}";
            return Json(activation, isNew ? StatusCodes.Status201Created : StatusCodes.Status200OK);
        });
        api.MapPost("/previews", async (string? zone, HttpRequest request, CancellationToken token) =>
            Json(await Zone(zone).Previews.OfAsync(await ReadAsync<ActivationRequest>(request), token)));

        var one = api.MapGroup("/activations/{id}");
        one.MapGet("", (string? zone, string id) => Json(Zone(zone).Desk.Get(id)));
        one.MapGet("/preview", async (string? zone, string id, CancellationToken token) =>
            Json(await Zone(zone).Previews.OfAsync(id, token)));
        one.MapGet("/report", (string? zone, string id) => Json(Zone(zone).Accounts.Report(id)));
        one.MapPost("/confirm", (string? zone, string id) => Json(Zone(zone).Desk.Confirm(id)));
        one.MapPost("/cancel", (string? zone, string id) => Json(Zone(zone).Desk.Cancel(id)));
        one.MapPost("/extend", async (string? zone, string id, HttpRequest request) =>
            Json(Zone(zone).Desk.Extend(id, (await ReadAsync<Extension>(request)).End)));
    }

    private void MapAccounts(IEndpointRouteBuilder api)
    {
        api.MapGet("/readings", (string? zone, string? home, string? from, string? to) =>
            List(Zone(zone).Accounts.Readings(home ?? throw Invalid("home is required"), Time("from", from), Time("to", to))));
        api.MapPost("/readings", async (string? zone, HttpRequest request) =>
        {
            var values = (await ReadAsync<ItemList<MeterValue>>(request)).Items;
            RefuseNulls(values);
            Zone(zone).Accounts.Import(values);
            return Json(new ChangeCount(values.Count));
        });
        api.MapGet("/settlements/{month}", (string? zone, string month, string? pot, string? rule) =>
            Json(Zone(zone).Accounts.Draft(Month(month), Choice(pot, rule))));
        api.MapGet("/settlements/{month}/{revision:int}", (string? zone, string month, int revision) =>
            Json(Zone(zone).Accounts.Issued(Month(month), revision)));
        api.MapPost("/settlements/{month}", async (string? zone, string month, HttpRequest request) =>
            Json(Zone(zone).Accounts.Issue(Month(month), await ReadAsync<RebateChoice>(request))));
    }

    private ZoneHost Zone(string? id) => id switch
    {
        null when zones.Count == 1 => zones.Values.Single(),
        null => throw Invalid($"the server has {zones.Count} zones, so the query must name one as zone"),
        _ => zones.GetValueOrDefault(id)
            ?? throw new RefusedException(
                RefusalKind.NotFound, $"there is no zone {Wording.Quote(id)}{Wording.Suggest(id, zones.Keys)}"),
    };
}

using System.Text.Json;
using Der.Hosting.Running;
using Der.Operations;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;

namespace Der.Server.Api;

/// <summary>Stands before every route: it checks the token, and turns each failure into problem details.</summary>
internal sealed class Gatekeeper(string token, ILogger logger)
{
    private const int MaxListedErrors = 200;

    public async Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        if (!ApiAccess.Admits(context.Request.Headers.Authorization, token))
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            await RefuseAsync(context, StatusCodes.Status401Unauthorized, "the operator's token is missing or wrong");
            return;
        }

        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: >= 400 and var status })
            {
                await RefuseAsync(context, status, "the API has no such route for this method");
            }
        }
        catch (Exception cause) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            await ExplainAsync(context, cause);
        }
    }

    private static Task RefuseAsync(HttpContext context, int status, string detail, IReadOnlyList<Objection>? errors = null)
    {
        context.Response.StatusCode = status;
        var listed = errors?.Take(MaxListedErrors).ToList() ?? [new Objection(detail)];
        if (errors?.Count > MaxListedErrors)
        {
            listed.Add(new Objection($"and {errors.Count - MaxListedErrors} more"));
        }

        var problem = new Problem(ReasonPhrases.GetReasonPhrase(status), status, detail, listed);
        return context.Response.WriteAsJsonAsync(problem, ApiJson.Options, "application/problem+json");
    }

    private Task ExplainAsync(HttpContext context, Exception cause)
    {
        switch (cause)
        {
            case RefusedException refusal:
                var status = refusal.Kind switch
                {
                    RefusalKind.NotFound => StatusCodes.Status404NotFound,
                    RefusalKind.Conflict => StatusCodes.Status409Conflict,
                    _ => StatusCodes.Status400BadRequest,
                };
                return RefuseAsync(context, status, refusal.Message, refusal.Objections);
            case JsonException json:
                var words = LogGate.Printable($"{json.Path ?? "$"}: {json.Message.Split(" Path: ")[0]}");
                return RefuseAsync(context, StatusCodes.Status400BadRequest, words);
            case BadHttpRequestException request:
                return RefuseAsync(context, request.StatusCode, request.Message);
            case IOException or InvalidDataException:
                logger.RequestFailed(cause);
                return RefuseAsync(
                    context, StatusCodes.Status503ServiceUnavailable, $"the server's storage has failed: {cause.Message}");
            default:
                logger.RequestFailed(cause);
                return RefuseAsync(context, StatusCodes.Status500InternalServerError, "the server failed, and its log says why");
        }
    }
}

using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace Regge.Host.Service.Http;

/// <summary>Lets in only requests that are meant for this host, come from no foreign page, and carry the token if there is one.</summary>
internal sealed class Gate(RequestDelegate next, ServiceOptions options)
{
    /// <summary>plotly.js sets styles inline, and saves a picture through a blob.</summary>
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private readonly string machine = Dns.GetHostName();
    private readonly byte[]? token = options.Token is null ? null : Digest(options.Token);

    public Task InvokeAsync(HttpContext context)
    {
        IHeaderDictionary asked = context.Request.Headers, answer = context.Response.Headers;
        answer.ContentSecurityPolicy = Policy;
        answer.XContentTypeOptions = "nosniff";
        answer.CacheControl = "no-cache";

        // A foreign name that resolves to this machine would make a foreign page look like our own.
        HostString host = new(asked.Host.ToString());
        if (!IsOurs(host.Host))
        {
            throw new Refusal(403, $"this host does not answer to the name {Text.Quote(host.Host)}. If it should, start it with --allow-host and that name");
        }

        string origin = asked.Origin.ToString();
        bool foreign = origin.Length > 0
            ? !Same(origin, "http://" + host.Value) && !Same(origin, "https://" + host.Value)
            : asked["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site" && asked["Sec-Fetch-Mode"] != "navigate";
        if (foreign)
        {
            throw new Refusal(403, "a page from another origin may not use this host");
        }

        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null && !HasToken(asked))
        {
            answer.WWWAuthenticate = "Bearer";
            throw new Refusal(401, "this host needs its token, in the header 'Authorization: Bearer TOKEN'");
        }

        return next(context);
    }

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private bool HasToken(IHeaderDictionary asked) =>
        token is null
        || (asked.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) is [string scheme, string given]
            && Same(scheme, "Bearer")
            && CryptographicOperations.FixedTimeEquals(Digest(given), token));

    private bool IsOurs(string name)
    {
        bool local = IPAddress.IsLoopback(options.Address);
        return Same(name, "localhost")
            || options.Hosts.Any(allowed => Same(name, allowed))
            || (IPAddress.TryParse(name, out IPAddress? address) ? !local || IPAddress.IsLoopback(address) : !local && Same(name, machine));
    }
}

using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Regge.Host.Models;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Service.Http;

/// <summary>What the OpenAPI document cannot learn from the handlers: the bodies that they read themselves, and the token.</summary>
internal static class ApiDescription
{
    public static void AddApiDescription(this IServiceCollection services, ServiceOptions options) => services.AddOpenApi(api =>
        api.AddSchemaTransformer((schema, context, _) =>
        {
            Refine(schema, context.JsonTypeInfo.Type);
            return Task.CompletedTask;
        }).AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new OpenApiInfo
            {
                Title = "Regge",
                Version = Summary.Version,
                Description = "Queues runs and sweeps of lattice universes, and serves their results.",
            };
            if (options.Token is not null)
            {
                document.AddComponent<IOpenApiSecurityScheme>("token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
                document.Security = [new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
            }

            return Task.CompletedTask;
        }));

    public static RouteHandlerBuilder TakesScenario(this RouteHandlerBuilder route, bool sweep = false) => route
        .ProducesProblem(400).ProducesProblem(413).ProducesProblem(415)
        .AddOpenApiOperationTransformer((operation, _, _) =>
        {
            OpenApiSchema text = new() { Type = JsonSchemaType.String }, texts = new() { Type = JsonSchemaType.Array, Items = text };
            OpenApiSchema document = !sweep ? Keyed(inSet: false) : Record(new()
            {
                ["scenario"] = new OpenApiSchema { AnyOf = [Keyed(inSet: false), text], Description = "The keys, or YAML text." },
                ["over"] = new OpenApiSchema
                {
                    AnyOf = [texts, new OpenApiSchema { Type = JsonSchemaType.Object }],
                    Description = "A list of KEY=FROM:TO:COUNT or KEY=A,B,C; or each key with such a text, or with a list of values.",
                },
                ["seeds"] = new OpenApiSchema { Type = JsonSchemaType.Integer, Description = "In place of over, for an ensemble of so many seeds." },
                ["paired"] = new OpenApiSchema { Type = JsonSchemaType.Boolean, Description = "Whether each seed is also run with its phases inverted." },
            });
            OpenApiSchema form = Record(new()
            {
                ["scenario"] = text,
                ["files"] = new OpenApiSchema { Type = JsonSchemaType.Array, Items = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" } },
            });
            if (sweep)
            {
                form.Properties!["over"] = texts;
                form.Properties["seeds"] = form.Properties["paired"] = text;
            }

            operation.RequestBody = new OpenApiRequestBody
            {
                Required = true,
                Content = new Dictionary<string, OpenApiMediaType>
                {
                    ["application/json"] = new() { Schema = document },
                    ["application/yaml"] = new() { Schema = document },
                    ["multipart/form-data"] = new() { Schema = form },
                },
            };
            return Task.CompletedTask;
        });

    /// <summary>Says what reflection gets wrong or cannot see.</summary>
    private static void Refine(OpenApiSchema schema, Type type)
    {
        static OpenApiSchema Maybe(JsonSchemaType kind, string meaning) => new() { Type = kind | JsonSchemaType.Null, Description = meaning };
        if (type == typeof(FormKey))
        {
            schema.Properties!["defaults"] = new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                AdditionalProperties = Maybe(JsonSchemaType.String, "The key's default in a model; null if it may be left unset."),
            };
        }

        if (type == typeof(ProblemDetails))
        {
            schema.Properties!["source"] = Maybe(JsonSchemaType.String, "For a fault in a scenario: the scenario, or the input file.");
            schema.Properties["line"] = Maybe(JsonSchemaType.Integer, "The line there, from 1.");
            schema.Properties["key"] = Maybe(JsonSchemaType.String, "The dotted key at fault.");
            schema.Properties["problem"] = Maybe(JsonSchemaType.String, "The fault, without its place.");
        }
    }

    private static OpenApiSchema Record(Dictionary<string, IOpenApiSchema> properties) => new() { Type = JsonSchemaType.Object, Properties = properties };

    private static OpenApiSchema Keyed(bool inSet) => Record(KnownModels.AllKeys(inSet).ToDictionary(key => key.Name, IOpenApiSchema (key) => new OpenApiSchema
    {
        Description = key.Help,
        Type = key.Kind switch
        {
            Kind.Number => JsonSchemaType.Number,
            Kind.NumberOrNone => JsonSchemaType.Number | JsonSchemaType.String,
            Kind.Whole => JsonSchemaType.Integer,
            Kind.Sets or Kind.Indices or Kind.Weights or Kind.Triple or Kind.WholeTriple or Kind.Records => JsonSchemaType.Array,
            Kind.OneOf or Kind.Group => JsonSchemaType.Object,
            Kind.Lattice => JsonSchemaType.String | JsonSchemaType.Object,
            Kind.Centres => JsonSchemaType.Integer | JsonSchemaType.Array,
            _ => JsonSchemaType.String,
        },
        Items = key.Kind == Kind.Sets ? Keyed(inSet: true) : null,
        Enum = key.Kind == Kind.Choice ? [.. KnownModels.ChoicesOf(key.Name, inSet).Select(choice => (JsonNode)choice)] : null,
    }));
}

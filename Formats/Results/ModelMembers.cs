using System.Text.Json;

namespace Peridot.Formats.Results;

/// <summary>Reads the members of model.json, each with a <see cref="FormatException"/> that names it.</summary>
internal static class ModelMembers
{
    public static JsonElement? Member(this JsonElement parent, string key) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(key, out var value) ? value : null;

    public static JsonElement[] List(this JsonElement parent, string key) =>
        Member(parent, key) is { ValueKind: JsonValueKind.Array } list && list.GetArrayLength() is > 0 and < 200
            ? [.. list.EnumerateArray()]
            : throw new FormatException($"'{key}' must be a short list");

    public static double Number(this JsonElement parent, string key, double least = -1e60, double greatest = 1e60) =>
        Member(parent, key) is { ValueKind: JsonValueKind.Number } number
        && number.TryGetDouble(out double value)
        && value >= least
        && value <= greatest
            ? value
            : throw new FormatException($"'{key}' is missing, or is not a number that a material can have");
}

using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Peridot.Numerics.Geometry;

namespace Peridot.Storage;

/// <summary>The values that stored JSON is made of. Every double reads back to the bit, and a member that is missing is a fault.</summary>
internal static class StoredJson
{
    public static JsonSerializerOptions Options { get; } = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>JSON has no NaN and no infinity, so they are text.</summary>
    public static JsonNode Real(double value) => double.IsFinite(value) ? value : value.ToString(CultureInfo.InvariantCulture);

    public static JsonNode? Real(double? value) => value is { } number ? Real(number) : null;

    public static JsonArray Reals(IEnumerable<double> values) => List(values, Real);

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> write) => [.. items.Select(write)];

    /// <summary>Pictures hold too many numbers to print one by one.</summary>
    public static JsonNode Packed<T>(T[] values)
        where T : unmanaged => Convert.ToBase64String(MemoryMarshal.AsBytes(values.AsSpan()));

    /// <summary>A z of 0 is left out.</summary>
    public static JsonObject Point(Vector3D vector) =>
        vector.Z == 0
            ? new() { ["X"] = Real(vector.X), ["Y"] = Real(vector.Y) }
            : new() { ["X"] = Real(vector.X), ["Y"] = Real(vector.Y), ["Z"] = Real(vector.Z) };

    /// <summary>So is the one layer of a sheet.</summary>
    public static JsonObject Box(NodeBox box)
    {
        var members = new JsonObject
        {
            ["Left"] = box.Left,
            ["Bottom"] = box.Bottom,
            ["Right"] = box.Right,
            ["Top"] = box.Top,
        };
        if (box is not { Back: 0, Front: 1 })
            (members["Back"], members["Front"]) = (box.Back, box.Front);
        return members;
    }

    /// <summary>A member that may be null.</summary>
    public static JsonNode? Maybe(this JsonNode node, string name) =>
        node.AsObject().TryGetPropertyValue(name, out var member) ? member : throw Missing(name);

    public static JsonNode Get(this JsonNode node, string name) => node[name] ?? throw Missing(name);

    public static double AsReal(this JsonNode node) =>
        node.GetValueKind() == JsonValueKind.String ? double.Parse((string)node!, CultureInfo.InvariantCulture) : (double)node;

    public static double GetReal(this JsonNode node, string name) => node.Get(name).AsReal();

    public static string GetText(this JsonNode node, string name) => (string)node.Get(name)!;

    public static T[] GetList<T>(this JsonNode node, string name, Func<JsonNode, T> read) =>
        [.. node.Get(name).AsArray().Select(item => read(item!))];

    public static float[] AsPacked(this JsonNode node) => node.AsPacked<float>();

    public static T[] AsPacked<T>(this JsonNode node)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Convert.FromBase64String((string)node!)).ToArray();

    public static Vector3D AsPoint(this JsonNode node) => new(node.GetReal("X"), node.GetReal("Y"), node["Z"]?.AsReal() ?? 0);

    public static NodeBox AsBox(this JsonNode node) =>
        new(
            (int)node.Get("Left"),
            (int)node.Get("Bottom"),
            (int)node.Get("Right"),
            (int)node.Get("Top"),
            (int?)node["Back"] ?? 0,
            (int?)node["Front"] ?? 1
        );

    /// <summary>The member of an enumeration that is stored under this name.</summary>
    public static T AsMember<T>(this JsonNode node, IReadOnlyDictionary<T, string> names) =>
        names.First(name => name.Value == (string?)node).Key;

    private static InvalidDataException Missing(string name) => new($"A stored record has no member '{name}'.");
}

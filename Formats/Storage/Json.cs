using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Peridot.Formats.Storage;

/// <summary>How records are written for the store and for messages. Every double reads back to the bit.</summary>
internal static class Json
{
    public static JsonSerializerOptions Options { get; } =
        new()
        {
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            IgnoreReadOnlyProperties = true,
            Converters = { new JsonStringEnumConverter(), new PackedFloats() },
        };

    /// <summary>A name for a result, from everything that determines it.</summary>
    public static string Key(params object?[] causes) =>
        Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(causes, Options)), 0, 12);

    /// <summary>Pictures hold too many numbers to print one by one.</summary>
    private sealed class PackedFloats : JsonConverter<float[]>
    {
        public override float[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            MemoryMarshal.Cast<byte, float>(reader.GetBytesFromBase64()).ToArray();

        public override void Write(Utf8JsonWriter writer, float[] value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
    }
}

using System.Text.Json.Nodes;
using Peridot.Formats;
using Peridot.Formats.Vtk;

namespace Peridot.Storage;

/// <summary>The digests of a finished experiment's result files, by which a cluster tells that some have since been lost.</summary>
/// <remarks>The pieces of the fields are listed without one, since they hold their own.</remarks>
internal sealed class ResultManifest(string path, string results)
{
    private static readonly StoredForm<Dictionary<string, string>> Form = new JsonForm<Dictionary<string, string>>(
        "manifest",
        digests => new JsonObject(digests.Select(file => KeyValuePair.Create(file.Key, (JsonNode?)file.Value))),
        node => node.AsObject().ToDictionary(file => file.Key, file => (string)file.Value!)
    ).Sealed;

    /// <param name="names">Of every file within the results.</param>
    public void Write(IEnumerable<string> names) =>
        SealedFile.Save(path, Form, names.ToDictionary(name => name, name => IsPiece(name) ? "" : Digest(name)));

    /// <summary>Of the first release's results, which have no manifest, only the summary is looked for.</summary>
    public bool IsMet() =>
        SealedFile.Load(path, Form) is { } digests
            ? digests.All(file => IsPiece(file.Key) ? VtkFile.IsWhole(PathOf(file.Key), thorough: true) : Digest(file.Key) == file.Value)
            : new FileInfo(PathOf(ResultFolder.Summary)) is { Exists: true, Length: > 0 };

    private static bool IsPiece(string name) => Path.GetExtension(name) is ".vti" or ".vtp";

    private string PathOf(string name) => Path.Combine(results, name);

    private string Digest(string name) => File.Exists(PathOf(name)) ? InputFile.At(PathOf(name)).WithDigest().Digest : "";
}

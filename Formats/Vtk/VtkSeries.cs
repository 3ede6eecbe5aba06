using System.Xml;
using System.Xml.Linq;
using Peridot.Numerics.Geometry;
using static System.FormattableString;

namespace Peridot.Formats.Vtk;

/// <summary>The files through which ParaView finds a prediction's pieces: one .pvti per frame, and fields.pvd over them.</summary>
/// <remarks>A solid's cracks have a .pvtp per frame, and crack.pvd.</remarks>
internal sealed class VtkSeries(string results, Grid grid)
{
    public const string FileName = "fields.pvd",
        CrackName = "crack.pvd",
        Folder = "fields";

    /// <summary>Name, components and type of each array. ParaView hides the points whose vtkGhostType is 2.</summary>
    public (string Name, int Components, string Type)[] Arrays { get; } =
    [
        ("displacement", 3, "Float32"),
        ("velocity", 3, "Float32"),
        ("stress", grid.IsSolid ? 6 : 3, "Float32"),
        ("energy_density", 1, "Float32"),
        ("damage", 1, "Float32"),
        ("new_damage", 1, "Float32"),
        ("vtkGhostType", 1, "UInt8"),
        ("strain", grid.IsSolid ? 6 : 3, "Float32"),
        ("phase", 1, "Float32"),
    ];

    public Grid Grid => grid;

    public string Declaration(int array)
    {
        var (name, components, type) = Arrays[array];
        string[] parts =
            name is not ("stress" or "strain") ? []
            : grid.IsSolid ? ["XX", "YY", "ZZ", "XY", "YZ", "XZ"]
            : ["XX", "YY", "XY"];
        string labels = string.Concat(parts.Select((part, k) => $" ComponentName{k}=\"{part}\""));
        return $"""type="{type}" Name="{name}" NumberOfComponents="{components}"{labels}""";
    }

    /// <summary>Nodes are VTK's points, so a piece shares its last row, column and layer with the next.</summary>
    public NodeBox Points(NodeBox piece) =>
        (piece with { Right = piece.Right + 1, Top = piece.Top + 1, Front = piece.Front + 1 }).Intersect(grid.Box);

    public string Extent(NodeBox piece)
    {
        var points = Points(piece);
        return Invariant($"{points.Left} {points.Right - 1} {points.Bottom} {points.Top - 1} {points.Back} {points.Front - 1}");
    }

    public string Geometry(NodeBox piece) =>
        Invariant(
            $"""WholeExtent="{Extent(piece)}" Origin="{grid.Position(0).X} {grid.Position(0).Y} {grid.Position(0).Z + 0.0}" Spacing="{grid.Spacing.X} {grid.Spacing.Y} {(grid.IsSolid ? grid.Spacing.Z : grid.MeanSpacing)}" """
        );

    public string PiecePath(int frame, NodeBox piece, string kind = "vti") => Path.Combine(results, Folder, PieceName(frame, piece, kind));

    /// <summary>Lists a frame's pieces, once they are all written, and then the frames up to it.</summary>
    public void Publish(int frame, IReadOnlyList<NodeBox> pieces, double frameInterval)
    {
        VtkFile.Write(
            Path.Combine(results, FrameName(frame, "pvti")),
            $"""
            <?xml version="1.0"?>
            <VTKFile type="PImageData" version="1.0" byte_order="LittleEndian">
            <PImageData {Geometry(grid.Box)}GhostLevel="0">
            <PPointData Scalars="damage" Vectors="displacement">
            {string.Join('\n', Arrays.Select((_, array) => $"<PDataArray {Declaration(array)}/>"))}
            </PPointData>
            {string.Join('\n', pieces.Select(piece => $"""<Piece Extent="{Extent(piece)}" Source="{PieceName(frame, piece, "vti")}"/>"""))}
            </PImageData>
            </VTKFile>

            """
        );
        if (grid.IsSolid)
        {
            VtkFile.Write(
                Path.Combine(results, FrameName(frame, "pvtp")),
                VtkCrack.Index(pieces.Select(piece => PieceName(frame, piece, "vtp")))
            );
            Collect(CrackName, "pvtp", frame, frameInterval);
        }

        Collect(FileName, "pvti", frame, frameInterval);
    }

    /// <summary>Whether the folder has whole files of every frame up to one.</summary>
    /// <param name="thorough">Whether to read all of each piece, and not only its end.</param>
    public bool IsWhole(int lastFrame, bool thorough) =>
        IsWhole(results, FileName, "pvti", lastFrame, thorough)
        && (!grid.IsSolid || IsWhole(results, CrackName, "pvtp", lastFrame, thorough));

    private static bool IsWhole(string results, string name, string kind, int lastFrame, bool thorough) =>
        Listed(Path.Combine(results, name), "DataSet", "file")?.Length > lastFrame
        && Enumerable
            .Range(0, lastFrame + 1)
            .Select(frame => Listed(Path.Combine(results, FrameName(frame, kind)), "Piece", "Source"))
            .All(pieces => pieces?.All(piece => VtkFile.IsWhole(Path.Combine(results, Folder, piece), thorough)) == true);

    /// <summary>The files that an index names; null if it is missing or damaged.</summary>
    private static string[]? Listed(string path, string element, string attribute)
    {
        try
        {
            return VtkFile.IsWhole(path, thorough: true)
                ?
                [
                    .. XElement
                        .Parse(File.ReadAllText(path))
                        .Descendants(element)
                        .Select(entry => (string?)entry.Attribute(attribute) ?? ""),
                ]
                : null;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    private static string FrameName(int frame, string kind) => $"{Folder}/{frame:D4}.{kind}";

    private string PieceName(int frame, NodeBox piece, string kind) =>
        $"{frame:D4}/{piece.Left}-{piece.Bottom}-{piece.Right}-{piece.Top}{(grid.IsSolid ? $"-{piece.Back}-{piece.Front}" : "")}.{kind}";

    private void Collect(string name, string kind, int frame, double frameInterval) =>
        VtkFile.Write(
            Path.Combine(results, name),
            $"""
            <?xml version="1.0"?>
            <VTKFile type="Collection" version="1.0">
            <Collection>
            {string.Join(
                '\n',
                Enumerable.Range(0, frame + 1).Select(k =>
                    Invariant($"""<DataSet timestep="{k * frameInterval:G12}" file="{FrameName(k, kind)}"/>""")
                )
            )}
            </Collection>
            </VTKFile>

            """
        );
}

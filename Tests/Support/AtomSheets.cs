using Peridot.Numerics.Geometry;

namespace Peridot.Tests.Support;

/// <summary>Dumps of made-up sheets on a triangular lattice with bonds 2.5 long, centred on the origin.</summary>
internal static class AtomSheets
{
    public static Vector3D[] Lattice(int columns, int rows, Func<Vector3D, bool>? kept = null) =>
        [
            .. new NodeBox(0, 0, columns, rows)
                .Nodes()
                .Select(node =>
                    2.5 * new Vector3D(node.Column + node.Row % 2 / 2.0 - columns / 2.0, (node.Row - (rows - 1) / 2.0) * Math.Sqrt(0.75))
                )
                .Where(kept ?? (_ => true)),
        ];

    /// <param name="move">An atom's displacement in a frame.</param>
    public static string Dump(Vector3D[] atoms, IEnumerable<int> steps, Func<Vector3D, int, Vector3D> move) =>
        string.Concat(
            steps.Select(
                (step, frame) =>
                    Frame(
                        step,
                        "ff ff ff\n-99 99\n-99 99\n-5 5",
                        [.. atoms.Select(at => at + move(at, frame)).Select(at => new Vector3D(at.X, at.Y, 0))]
                    )
            )
        );

    public static string Frame(int step, string box, Vector3D[] atoms) =>
        $"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{atoms.Length}\nITEM: BOX BOUNDS {box}\nITEM: ATOMS id type xu yu zu\n"
        + string.Concat(atoms.Select((at, id) => $"{id + 1} 1 {at.X} {at.Y} {at.Z}\n"));
}

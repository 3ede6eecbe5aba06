using System.Globalization;
using Peridot.Formats;
using Peridot.Formats.Md;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <summary>An upright cell of a crystal that repeats along x, y and z, in ångströms.</summary>
/// <param name="Atoms">Each with its place in parts of the cell's sides, and its type from 1.</param>
/// <param name="Masses">Of each type.</param>
internal sealed record UnitCell(Vector3D Size, IReadOnlyList<(Vector3D At, int Type)> Atoms, IReadOnlyList<double> Masses)
{
    private const int MostAtoms = 100_000;

    private static readonly Vector3D[] FaceCentred = [default, new(0, 0.5, 0.5), new(0.5, 0, 0.5), new(0.5, 0.5, 0)];

    public static IReadOnlyList<string> Lattices { get; } = ["diamond", "fcc", "bcc"];

    /// <summary>With two masses, diamond is zinc blende, bcc is caesium chloride, and fcc is Cu₃Au with the first at the corners.</summary>
    public static UnitCell Of(string lattice, double constant, IReadOnlyList<double> masses) =>
        new(
            constant * new Vector3D(1, 1, 1),
            lattice switch
            {
                "diamond" => [.. FaceCentred.SelectMany(at => new[] { (at, 1), (at + new Vector3D(0.25, 0.25, 0.25), masses.Count) })],
                "fcc" => [.. FaceCentred.Select((at, k) => (at, k == 0 ? 1 : masses.Count))],
                _ => [(default, 1), (new(0.5, 0.5, 0.5), masses.Count)],
            },
            masses
        );

    /// <param name="masses">Null to take the file's.</param>
    /// <exception cref="InputException">The file holds no such cell.</exception>
    public static UnitCell Read(InputFile file, IReadOnlyList<double>? masses)
    {
        var frame = MdFile.Frames(file, new ReadOptions(), new Warnings()).First();
        if (frame.Cell is not { IsOrthogonal: true } cell || frame.Count > MostAtoms || frame.Species.Count != frame.Count)
            throw new InputException(
                $"{file.Name}: it should be a data file with an upright box and {MostAtoms} atoms at most. Write a cell that is not tilted."
            );
        int[] types =
        [
            .. frame.Species.Select(type =>
                int.TryParse(type, CultureInfo.InvariantCulture, out int number) && number is > 0 and < 100 ? number : 0
            ),
        ];
        masses ??=
        [
            .. Enumerable
                .Range(1, Math.Max(types.Max(), frame.SpeciesMasses.Count))
                .Select(type => frame.SpeciesMasses.GetValueOrDefault($"{type}")),
        ];
        if (types.Min() == 0 || types.Max() > masses.Count || masses.Min() <= 0)
            throw new InputException($"{file.Name}: every atom needs a numbered type with a mass. Add a Masses section, or give 'masses'.");
        return new UnitCell(
            Vector3D.Of(axis => cell.Edge(axis)[axis]),
            [
                .. frame
                    .Positions.Select(cell.Fractions())
                    .Select(at => Vector3D.Of(axis => at[axis] - Math.Floor(at[axis] + 1e-9)))
                    .Zip(types),
            ],
            masses
        );
    }

    /// <summary>The atoms of a box of cells.</summary>
    public IEnumerable<(Vector3D At, int Type)> Repeated(NodeBox cells) =>
        from cell in cells.Nodes() from atom in Atoms select (((cell - default(Node)).Unit + atom.At).Times(Size), atom.Type);

    /// <summary>The shortest step along a direction after which the crystal repeats; null if none lies within a dozen cells.</summary>
    public double? Period(Vector3D direction)
    {
        bool Repeats(Vector3D shift) =>
            Atoms
                .Take(16)
                .All(atom =>
                    Atoms.Any(other =>
                        other.Type == atom.Type
                        && Vector3D.Of(axis => Math.IEEERemainder((atom.At + shift - other.At)[axis], 1)).Length() < 1e-4
                    )
                );
        Vector3D[] within = [.. Atoms.Take(64).Select(atom => atom.At - Atoms[0].At).Where(Repeats)];
        return (
            from cells in Offset.Every(12, 3).Within()
            from part in within
            let step = (cells.Unit + part).Times(Size)
            where step.Dot(direction) > 1e-6 && step.Cross(direction).Length() < 1e-4 * step.Length()
            select (double?)step.Length()
        ).Min();
    }
}

using Peridot.Formats.Md;
using Peridot.Formats.Units;
using Peridot.Numerics;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Stages.Samples;

/// <summary>What was found in the atoms of a sheet or a solid, in the file's own units.</summary>
/// <param name="Thickness">Null unless the box gives it.</param>
/// <param name="ArealDensity">Mass per area, away from holes and edges; null where masses are unknown.</param>
/// <param name="Flaws">Null in a body too deep to search, as are the edges.</param>
internal sealed record SheetFindings(
    string Plane,
    double? Thickness,
    double? ArealDensity,
    Flaw[]? Flaws,
    Edge[]? DrivenEdges,
    double BondLength
)
{
    /// <summary>Whether the atoms are thick every way, and no slab. The density is then per volume.</summary>
    public bool IsSolid { get; init; }

    /// <summary>Null unless they are one cubic crystal.</summary>
    public Rotation? Cube { get; init; }
}

/// <summary>What was understood of an MD file, in the file's own units.</summary>
/// <param name="Units">Null when the file does not say.</param>
/// <param name="Atoms">In the first frame.</param>
/// <param name="Masses">By type or element, where known.</param>
/// <param name="MaxDisplacement">The largest length in the last frame.</param>
internal sealed record Inspection(
    MdFormat Format,
    string? Units,
    Cell? Box,
    Axes Periodic,
    IReadOnlyList<string> Columns,
    int Frames,
    int Atoms,
    long? FirstStep,
    long? LastStep,
    IReadOnlyDictionary<string, double> Masses,
    double MaxDisplacement,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>Atoms lie this deep in no sheet or slab, and it would take long to look through them.</summary>
    private const double DeepestSurvey = 100;

    /// <summary>A larger solid would take minutes.</summary>
    private const int MostSurveyed = 2_000_000;

    /// <summary>Whether the frames tell their times.</summary>
    public bool HasTimes { get; init; }

    /// <summary>Null if the atoms form no sheet.</summary>
    public SheetFindings? Sheet { get; init; }

    public static Inspection Of(MdSource source, CancellationToken cancellation = default)
    {
        var warnings = new Warnings();
        using var run = new MdRun(source, warnings);
        string? stated = run.First.Units ?? run.Reference.Units;
        var units = UnitStyle.Named(stated ?? "") ?? UnitStyle.Metal;
        double[] masses = AtomMasses.Of(run, new Dictionary<string, double>(), units, warnings);
        var geometry = Geometry(run, masses, warnings);
        var diagnosis = geometry is null ? null : new Diagnosis(geometry, 1, warnings);

        // The survey works on one frame while the next is read.
        var surveyed = Task.Run(() => geometry is null ? null : Begin(geometry), cancellation);

        TrackedFrame? last = null;
        int frames = 0;
        foreach (var frame in run.Track(run.Origins()))
        {
            cancellation.ThrowIfCancellationRequested();
            if (frames++ == 0)
                diagnosis?.First(frame);
            last = frame;
            if (geometry is null || surveyed.GetAwaiter().GetResult() is not { } survey)
                continue;
            Vector3D[] moves = [.. frame.Displacements.Select(move => geometry.Laid(move, 1))];
            surveyed = Task.Run<Survey?>(() =>
            {
                survey.Next(moves);
                return survey;
            }, cancellation);
        }

        var found = surveyed.GetAwaiter().GetResult();
        diagnosis?.Flow(last!);
        diagnosis?.Last(last!);
        diagnosis?.Linear(last!.Records.Place, atom => last.Displacements[atom]);
        var known = masses
            .Select((mass, atom) => (Type: run.Reference.Species.ElementAtOrDefault(atom) ?? "all", Mass: mass / units.Mass))
            .Where(atom => atom.Mass > 0);
        return new Inspection(
            run.Format,
            stated,
            run.First.Cell,
            run.Periodic,
            run.First.Columns,
            frames,
            run.First.Count,
            run.First.Step,
            last!.Records.Step,
            known
                .DistinctBy(atom => atom.Type)
                .Take(100)
                .OrderBy(atom => atom.Type, StringComparer.Ordinal)
                .ToDictionary(atom => atom.Type, atom => atom.Mass > 1e-3 ? Math.Round(atom.Mass, 12) : atom.Mass),
            last.Displacements.Select(move => move.Length()).Where(double.IsFinite).DefaultIfEmpty().Max(),
            warnings.All
        )
        {
            HasTimes = run.First.Time is not null,
            Sheet = geometry is null
                ? null
                : new SheetFindings(
                    geometry.Plane,
                    geometry.Thickness,
                    ArealDensity(geometry) / units.Mass is > 0 and var density ? density : null,
                    found is null ? null : [.. found.Measured().Flaws, .. found.Inner.Select(one => one.Flaw)],
                    found?.Edges.Prescribed(),
                    geometry.BondLength
                )
                {
                    IsSolid = geometry.Sheet.IsSolid,
                    Cube = found?.Crystal?.Cube,
                },
        };
    }

    private static Survey? Begin(SheetGeometry geometry)
    {
        var size = geometry.Sheet.Extent(geometry.BondLength).Size / geometry.BondLength;
        double depth = geometry.Sheet.Count / (size.X * size.Y * Math.Max(1, size.Z));
        return depth is > 0.02 and < DeepestSurvey && !(geometry.Sheet is { IsSolid: true, Count: > MostSurveyed })
            ? new Survey(geometry.Sheet, 2 * geometry.BondLength, geometry.BondLength)
            : null;
    }

    /// <summary>
    /// What a cone of six bonds' radius weighs, round some atoms. Edges and holes lighten some, so the upper third is taken.
    /// </summary>
    private static double ArealDensity(SheetGeometry geometry)
    {
        var sheet = geometry.Sheet;
        var size = sheet.Extent(geometry.BondLength / 2).Size;
        double radius = Math.Min(6 * geometry.BondLength, Math.Max(Math.Min(size.X, size.Y) / 6, 1.5 * geometry.BondLength));
        var bins = new AtomBins(sheet, radius);
        List<(int Atom, double Square)> near = [];
        List<double> masses = [];
        for (int atom = 0; atom < sheet.Count; atom += 1 + sheet.Count / 500)
        {
            bins.Within(
                sheet.Positions[atom] + geometry.BondLength * new Vector3D(atom * 0.618 % 1 - 0.5, atom * 0.414 % 1 - 0.5),
                radius,
                near
            );
            masses.Add(near.Sum(other => sheet.Masses[other.Atom] * (1 - Math.Sqrt(other.Square) / radius)));
        }

        return masses.Order().ElementAt(masses.Count * 2 / 3) / (Math.PI * radius * radius / 3 * (sheet.IsSolid ? radius : 1));
    }

    private static SheetGeometry? Geometry(MdRun run, double[] masses, Warnings warnings)
    {
        try
        {
            var flat = new SheetGeometry(run, null, Axes.None, 1, masses);
            return
                flat is { IsThick: true, Thickness: null }
                && new SheetGeometry(run, null, Axes.None, 1, masses, solid: true) is { IsThin: false } solid
                ? solid
                : flat;
        }
        catch (NumericsException error)
        {
            warnings.Add("no sheet", $"{run.Reference.Place}: {error.Message}");
            return null;
        }
    }
}

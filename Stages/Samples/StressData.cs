using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.Md;
using Peridot.Formats.Text;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Tension;

namespace Peridot.Stages.Samples;

/// <summary>Turns the stress of a tension test's atoms, or its curve, into force per initial cross-section against strain.</summary>
/// <param name="numbers">The place of each chosen frame among the file's.</param>
internal sealed class StressData(SampleSpec sample, SheetRun run, Grid grid, Pulling way, double[] numbers)
{
    /// <summary>Sound in any solid lies well within these speeds, in m/s.</summary>
    private const double Slowest = 300,
        Fastest = 50_000;

    private const int LeastPoints = 3;

    private InputFile File => sample.Curve?.File ?? sample.File;

    /// <returns>The test with its curve, and what was understood, in words.</returns>
    /// <exception cref="InputException">The data do not fit the run, or no solid has them.</exception>
    public (TensionTest Test, string Source) AddTo(TensionTest test, double density, Warnings warnings)
    {
        var (readings, source) = sample.Curve is null ? OfAtoms() : OfCurve(sample.Curve, warnings);
        double whole = test.Onset ?? way.Strains.Max(),
            slope = Tabulated.Slope([.. readings.Where(one => one.Strain <= whole).Select(one => (one.Strain, one.Stress))]);
        if (readings.Count(one => one.Strain <= whole) < LeastPoints || !(Math.Abs(slope) > 0))
            throw new InputException(
                $"{File.Name}: fewer than {LeastPoints} different stresses lie within the sample's frames and before its sheet breaks. "
                    + (
                        sample.Curve is null
                            ? "Write more frames, and check the columns of 'stress'."
                            : "Check that the curve is of this run, and choose its part with 'curve.run'."
                    )
            );
        double sound = Math.Sqrt(Math.Abs(slope) / density);
        if (sample.Units is not { Name: "lj" } && sound is < Slowest or > Fastest)
            throw new InputException(
                $"{File.Name}: {source} gives a modulus of {Numbers.Brief(Math.Abs(slope) / 1e9)} GPa, and so sound at {Numbers.Brief(sound)} m/s, which no solid has. "
                    + (
                        sample.Curve is null
                            ? "The columns must be those of compute stress/atom, not divided by a volume."
                            : "Give the column's 'unit' in 'curve'."
                    )
            );
        int sign = Math.Sign(slope);
        test = test with
        {
            Curve = StressCurve
                .Of([.. readings.Select(one => (one.Strain, sign * one.Stress))])
                .UntilParted(test.Onset ?? way.Strains.Max() / 2),
        };
        if (test.Onset is null && test.Curve.Falls())
        {
            test = test with { Onset = test.Curve.Peak().Strain };
            warnings.Add(
                "fall",
                $"{File.Name}: the stress falls, though no bonds between atoms stretch by 'bond_break'. It is taken as a crack that has hardly opened; check that it is one."
            );
        }
        else if (test.Onset is not null && !test.Curve.Falls())
            warnings.Add(
                "no fall",
                $"{File.Name}: bonds break, but the stress never falls a tenth below its peak, so only the strain at which they do is used. Pull the sheet until it fails."
            );
        return (
            test with { SideResponse = test.ElasticSlope(readings.Select(one => (one.Strain, one.Stress, one.Across))) },
            sign < 0 ? $"{source} with its sign reversed," : source
        );
    }

    private double StrainAt(double number) => Tabulated.Between(numbers, way.Strains, number);

    /// <summary>From a stress times volume, summed over the sheet.</summary>
    private (double Strain, double Stress, double Across) OfVirial(double number, double along, double across)
    {
        double strain = StrainAt(number),
            volume = grid.Size.X * grid.Size.Y * (grid.IsSolid ? grid.Size.Z : run.Thickness) * way.LoadedPart;
        return (strain, along / volume / (1 + strain), across / volume);
    }

    private (List<(double Strain, double Stress, double Across)>, string) OfAtoms() =>
        (
            [
                .. from frame in run.Readings.Index()
                where frame.Index >= numbers[0] && frame.Index <= numbers[^1]
                select OfVirial(frame.Index, frame.Item.Virial[way.Axis], frame.Item.Virial[TensionTest.Across(way.Axis)]),
            ],
            "the sum of the atoms' stresses"
        );

    private (List<(double Strain, double Stress, double Across)>, string) OfCurve(CurveSpec spec, Warnings warnings)
    {
        var file = CurveFile.Read(spec.File, warnings);
        if (file.Last("units") is { } stated && stated != sample.Units.Name)
            throw new InputException(
                $"{File.Name}: the log is in {Fields.Quote(stated)} units, and the sample in '{sample.Units.Name}'. Set 'units' for this sample."
            );
        char Letter(int axis) => "xyz"[run.Geometry.FileAxis(axis)];
        var columns = CurveColumns.Of(file, spec, sample.Units, $"{Letter(way.Axis)}{Letter(TensionTest.Across(way.Axis))}");
        double[] clock = Clock(columns.Clock),
            places = columns.Clock == "strain" ? numbers : [.. clock.Select((_, number) => (double)number)];
        bool perArea = columns.Kind == CurveKind.Pressure && IsTwoDimensional(spec, file);
        double Volume(double number) =>
            run
                .Readings.Between(number, frame => new(frame.Box!.Value.Area * (perArea ? sample.Units.Length : frame.Box.Value.Height), 0))
                .X;
        double section = columns.Kind == CurveKind.Force ? grid.Section(way.Axis, run.Thickness) : 1;
        List<(double, double, double)> readings =
        [
            .. from row in columns.Rows
            where row.Clock >= clock[0] && row.Clock <= clock[^1]
            let number = Tabulated.Between(clock, places, row.Clock)
            where number >= numbers[0] && number <= numbers[^1]
            select columns.Kind == CurveKind.Pressure
                ? OfVirial(number, -row.Load * columns.Unit * Volume(number), -row.Across * columns.Unit * Volume(number))
                : (StrainAt(number), row.Load * columns.Unit / section, double.NaN),
        ];
        return (
            readings,
            $"the column {Fields.Quote(columns.Name)} by {columns.Clock}, as "
                + columns.Kind switch
                {
                    CurveKind.Pressure => $"a pressure over the whole box's {(perArea ? "area" : "volume")}",
                    CurveKind.Force => "the force on a grip",
                    _ => "the sheet's own stress",
                }
                + $" in units of {Numbers.Brief(columns.Unit)} {(columns.Kind == CurveKind.Force ? "N" : "Pa")},"
        );
    }

    /// <summary>The step or the time of each of the file's frames, or the strain of each chosen one.</summary>
    private double[] Clock(string key)
    {
        var frames = run.Readings;
        double?[] values = key switch
        {
            "strain" => [.. way.Strains.Select((_, k) => (double?)way.Strains[..(k + 1)].Max())],
            "step" => [.. frames.Select(frame => (double?)frame.Step)],
            _ =>
            [
                .. frames.Select(frame =>
                    frame.Time ?? frame.Step * sample.FrameInterval / sample.Units.Time / (frames[1].Step - frames[0].Step)
                ),
            ],
        };
        return
            values.All(value => value is { } known && double.IsFinite(known))
            && values.Zip(values.Skip(1)).All(pair => pair.First <= pair.Second)
            ? [.. values.Select(value => value!.Value)]
            : throw new InputException(
                $"{sample.File.Name}: the frames have no rising {key} by which to place the curve's rows. Name the curve's 'strain' column instead."
            );
    }

    private bool IsTwoDimensional(CurveSpec spec, CurveFile file)
    {
        if (run.Readings[0].Box is not var (_, height))
            throw new InputException(
                $"{sample.File.Name}: the frames have no box, over which the curve's pressure is spread. Give a 'stress' or a 'force' in 'curve'."
            );
        if (spec.Dimension is not null || file.Last("units") is not null)
            return spec.Dimension == 2 || (spec.Dimension is null && file.Last("dimension") == "2");
        if (run.IsFlat && Math.Abs(height / sample.Units.Length - 1) > 0.005)
            throw new InputException(
                $"{File.Name}: the sheet is flat, and the file does not tell whether its pressure is per volume or per area. Add dimension = 2 or 3 to 'curve', as the run had it."
            );
        return false;
    }
}

using System.Text;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.Md;
using Peridot.Formats.Units;
using Peridot.Stages.Samples;
using Peridot.Tests.Support;

namespace Peridot.Tests.Formats;

/// <summary>Expected: the rows that were written.</summary>
public sealed class CurveFileTests : IDisposable
{
    private const string Log = """
        LAMMPS (29 Sep 2021)
        units metal
        timestep ${dt}
        timestep 0.002
        Per MPI rank memory allocation (min/avg/max) = 3 | 3 | 3 Mbytes
        Step Temp Pxx
        0 300 7
        100 300 8
        Loop time of 1 on 1 procs
        reset_timestep 0
        1 2 3
        Per MPI rank memory allocation (min/avg/max) = 3 | 3 | 3 Mbytes
           Step   Pyy   Pxx
        0 0 -1
        WARNING: Lost atoms: original 9 current 8 (src/thermo.cpp:481)
        10 0 -2.5
        Loop time of 1 on 1 procs
        Per MPI rank memory allocation (min/avg/max) = 3 | 3 | 3 Mbytes
        Step Pxx
        10 -2.5
        20 -4
        30 -5
        """;

    private readonly Scratch folder = new();

    [Fact]
    public void A_log_gives_its_last_runs_without_warnings_or_a_cut_row()
    {
        var warnings = new Warnings();
        var file = CurveFile.Read(InputFile.At(folder.Write("log.lammps", Encoding.UTF8.GetBytes(Log))), warnings);
        var columns = CurveColumns.Of(file, new CurveSpec(file.File), UnitStyle.Metal, "xy");
        Assert.Equal([(0, -1), (10, -2.5), (20, -4)], columns.Rows.Select(row => (row.Clock, row.Load)));
        Assert.Equal((CurveKind.Pressure, 1e5, "0.002"), (columns.Kind, columns.Unit, file.Last("timestep")));
        Assert.Contains("line 22", Assert.Single(warnings.All), StringComparison.Ordinal);
        Assert.Equal(8, CurveColumns.Of(file, new CurveSpec(file.File, Run: 0), UnitStyle.Metal, "xy").Rows[^1].Load);
    }

    [Theory]
    [InlineData("# Time-averaged data for fix f\n# TimeStep v_stress\n0 1\n10 2.5\n", 1e5)]
    [InlineData("step,stress_gpa\r\n0,1\r\n10,2.5", 1e9)]
    [InlineData("My test\n\nStep;\"Stress (MPa)\";\n0;1;\n;;\n10;2,5;\n", 1e6)]
    [InlineData("Step\tForce (nN)\n0\t1\n10\t2,5\n", 1e-9)]
    [InlineData("\"Step\",\"Stress (GPa)\"\n\"0\",\"1\"\n\"10\",\"2,5\"\n", 1e9)]
    [InlineData("step,remark,stress\n0,start,1\n10,,2.5\n", 1e5)]
    [InlineData("step;stress\n-;[MPa]\n0;1\n10;2,5\n", 1e6)]
    public void A_table_is_read_as_scripts_and_spreadsheets_save_it(string text, double unit)
    {
        var columns = Columns(text);
        Assert.Equal([(0, 1), (10, 2.5)], columns.Rows.Select(row => (row.Clock, row.Load)));
        Assert.Equal(1, columns.Unit / unit, 1e-12);
    }

    [Theory]
    [InlineData("step,stress\n0,1\n10,#DIV/0!\n", "line 3: '#DIV/0!' should be a number")]
    [InlineData("step,stress\n0,1\n#N/A,2\n", "line 3")]
    [InlineData("step stress\n0 1\n10\n20 3\n", "line 3: the row has 1 numbers")]
    [InlineData("step a b\n0 1 2\n", "the columns are 'step', 'a', 'b'. Name it")]
    [InlineData("n stress\n0 1\n", "no column of steps, time or strain")]
    [InlineData("step,temp,stress\n0,300,n/a\n10,300,2\n", "no number in the column 'stress'")]
    [InlineData("nothing here\n", "no rows of numbers")]
    public void A_table_that_cannot_be_used_is_refused_with_the_place(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Columns(text)).Message, StringComparison.Ordinal);

    public void Dispose() => folder.Dispose();

    private CurveColumns Columns(string text)
    {
        var file = InputFile.At(folder.Write("curve.txt", Encoding.UTF8.GetBytes(text)));
        return CurveColumns.Of(CurveFile.Read(file, new Warnings()), new CurveSpec(file), UnitStyle.Metal, "xy");
    }
}

using System.Numerics;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Steppers;
using Peridot.Tests.Support;

namespace Peridot.Tests.Numerics;

public class StepperTests
{
    /// <summary>Expected: the sum in integers of any size.</summary>
    [Fact]
    public void An_exact_sum_loses_nothing_in_any_order()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int scale = random.Next(-1074, 700);
            (long Mantissa, int Shift)[] parts =
            [
                .. Enumerable.Range(0, 50).Select(_ => (random.NextInt64(-1L << 52, 1L << 52), random.Next(1 + trial))),
            ];
            double[] terms = [.. parts.Select(part => Math.ScaleB(part.Mantissa, scale + part.Shift))];
            var exact = parts.Aggregate(BigInteger.Zero, (sum, part) => sum + (new BigInteger(part.Mantissa) << part.Shift));
            double value = new ExactSum(terms).Value;
            Assert.Equal(1, Math.ScaleB(value, -scale) / (double)exact, 5e-16);
            random.Shuffle(terms);
            Assert.Equal(value, ExactSum.Of(terms.Chunk(7).Select(some => new ExactSum(some).Terms())));
            var batched = new ExactSum();
            batched.Consume([.. terms]);
            Assert.Equal(new ExactSum(terms).Terms(), batched.Terms());
            Assert.Equal(terms[0], new ExactSum([.. terms, .. terms[1..].Select(term => -term)]).Value);
        }

        Assert.True(double.IsNaN(new ExactSum([1, double.PositiveInfinity, double.NegativeInfinity]).Value));
    }

    [Fact]
    public async Task Every_tile_of_every_tiling_gets_the_same_bits_of_a_sum()
    {
        var problem = Bench.Problem(Bench.Grid(60, 50), Bench.Classical(horizon: 2));
        static double Term(Node node) => Math.Tan(node.Column + 61 * node.Row) * Math.Pow(3, node.Row - 25);
        double whole = new ExactSum(problem.Grid.Box.Nodes().Select(Term)).Value;
        foreach (var boxes in new[] { Tiling.Even(problem.Grid, 7, 3), Tiling.Weighted(problem.Grid.Box, [1, 9, 2, 1, 5]) })
        {
            var peers = Bench.Connect([.. boxes.Select(box => new Tile(problem, box))]);
            double[] sums = await Task.WhenAll(
                boxes.Select((box, k) => peers[k].SumAsync(new ExactSum(box.Nodes().Select(Term))).AsTask())
            );
            Assert.All(sums, sum => Assert.Equal(whole, sum));
        }
    }

    /// <summary>Expected: the forces of one pass over the whole tile.</summary>
    [Theory]
    [InlineData(false), InlineData(true)]
    public void The_rim_holds_every_other_tiles_ghosts_and_is_done_before_the_core(bool solid)
    {
        var random = new Random(2);
        var grid = solid ? Solids.Grid(100, 45, 24, Axes.Z) : Bench.Grid(140, 100);
        var problem = new Problem(new Specimen(grid), solid ? Solids.Classical(0.22, 2.25) : Bench.Learned(), solid ? 0 : 1, 1, 1)
        {
            InitialDisplacement = _ => random.Noise(0.01),
        };
        NodeBox[] boxes = Tiling.Even(grid, 3, 3, 2);
        var tile = new Tile(problem, boxes[4]);
        var layout = tile.Layout;
        Assert.False(layout.Core.IsEmpty);
        foreach (var link in boxes.SelectMany(other => Tiling.Links(grid, layout.Owned, other, 2 * layout.Reach)))
            Assert.True(link.Source.Intersect(layout.Core).IsEmpty);

        // With the target carried, a node that was updated twice would differ.
        var update = new Update(1, 1, 1, Damage: false);
        NodeField whole = new(layout),
            early = new(layout),
            late = new(layout);
        tile.Forces.Apply(update, tile.Current, whole, Workers.One);
        tile.Forces.Apply(update, tile.Current, late, Workers.AllCores, () => late.CopyTo(early));
        Assert.Equal(tile.Slots().Select(index => whole[index]), tile.Slots().Select(index => late[index]));
        Assert.Equal(
            tile.Slots().Select(index => layout.ZoneOf(index) == Zones.Rim ? whole[index] : default),
            tile.Slots().Select(index => early[index])
        );
    }

    [Fact]
    public async Task A_message_that_is_lost_ends_the_wait_for_its_answer()
    {
        var problem = Bench.Problem(Bench.Grid(60, 50), Bench.Classical(horizon: 2));
        NodeBox[] boxes = Tiling.Even(problem.Grid, 2, 1);
        var tile = new Tile(problem, boxes[0]);
        var call = new TaskCompletionSource();
        var peers = new Peers(tile, 0, new Dictionary<int, NodeBox> { [1] = boxes[1] }, (_, _, _, _) => call.Task, default);
        var step = Stepper.Of(tile, Workers.One, peers).AdvanceAsync().AsTask();
        Assert.False(step.IsCompleted);
        call.SetException(new TimeoutException());
        await Assert.ThrowsAsync<TimeoutException>(() => step);
    }

    /// <summary>
    /// Expected: a body on a bed of springs of stiffness k sinks by b/k under a weight b, and swings about that at √(k/ρ).
    /// </summary>
    [Theory]
    [InlineData("Explicit"), InlineData("Static")]
    public void A_further_force_term_acts_in_every_way_of_stepping(string stepping)
    {
        const double Stiffness = 1e-4,
            Weight = 1e-7;
        var problem = Bench.Problem(Bench.Grid(10, 10), Bench.Classical(horizon: 2), 250) with
        {
            Stepping = Enum.Parse<Stepping>(stepping),
            Conditions = [new Condition(Drive.BodyForce, Place.Everywhere, (_, _) => Weight, null)],
        };
        var tile = new Tile(problem, problem.Grid.Box);
        var stepper = Stepper.Of(tile, Workers.One, null, (displacement, target, gain, _) =>
        {
            foreach (int index in tile.Slots())
                target[index] -= gain * Stiffness * displacement[index];
        });
        while (tile.Step < tile.Schedule.Steps)
            stepper.Advance();
        Assert.Equal(stepping == "Static" ? 1 : 1 - Math.Cos(2.5), tile.Displacement()[0].X * Stiffness / Weight, 1e-4);
    }
}

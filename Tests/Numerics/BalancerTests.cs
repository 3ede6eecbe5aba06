using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Tests.Numerics;

/// <summary>Expected: cuts worked out by hand, and the times of a model in which each node and silo has a known cost.</summary>
public class BalancerTests
{
    private static readonly NodeBox Plate = new(0, 0, 1000, 400);

    [Fact]
    public void Tiles_are_cut_to_equal_efforts()
    {
        // A column costs 1 on the left and 3 on the right, so half of 2,000 is reached 500/3 columns past the middle.
        Effort[] efforts = [new(Plate with { Right = 500 }, 500), new(Plate with { Left = 500 }, 1500)];
        Assert.Equal([Plate with { Right = 667 }, Plate with { Left = 667 }], Tiling.Weighted(Plate, [1, 1], efforts));
        Assert.Equal(500, Tiling.Weighted(Plate, [1, 3], efforts)[0].Right);
    }

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    public void Any_efforts_give_tiles_that_cover_each_node_once(int seed)
    {
        var random = new Random(seed);
        for (int trial = 0; trial < 100; trial++)
        {
            NodeBox box = new(0, 0, random.Next(1, 30), random.Next(1, 30), 0, random.Next(1, 4));
            int[] weights = [.. Enumerable.Range(0, random.Next(1, 12)).Select(_ => random.Next(1, 9))];
            Effort[] efforts = [.. Tiling.Weighted(box, weights).Select(tile => new Effort(tile, Math.Pow(random.Next(4), 8)))];
            NodeBox[] tiles = Tiling.Weighted(box, weights, efforts);
            Assert.DoesNotContain(tiles, tile => tile.IsEmpty);
            Assert.Equal(Enumerable.Range(0, (int)box.Count), tiles.SelectMany(tile => tile.Nodes()).Select(box.Index).Order());
        }
    }

    [Theory]
    [InlineData(2), InlineData(5), InlineData(16)]
    public void Cuts_settle_within_a_tenth_of_the_best_with_a_slow_silo_and_a_dear_corner(int silos)
    {
        NodeBox corner = new(700, 0, 1000, 150);
        int[] threads = [.. Enumerable.Range(0, silos).Select(k => 1 + k % 3)];
        double Speed(int silo) => threads[silo] * (silo == 1 ? 0.5 : 1);
        double Cost(NodeBox box) => 1e-8 * (box.Count + box.Intersect(corner).Count);
        double[] Times(NodeBox[] boxes) => [.. boxes.Select((box, k) => Cost(box) / Speed(k))];

        double best = Cost(Plate) / Enumerable.Range(0, silos).Sum(Speed);
        NodeBox[] tiles = Tiling.Weighted(Plate, threads);
        Assert.True(Times(tiles).Max() > 1.3 * best);
        for (int cuts = 0; Due(new([.. tiles.Zip(threads)], 0.01), _ => Times(tiles)) is { } efforts; cuts++)
        {
            Assert.InRange(cuts, 0, 5);
            tiles = Tiling.Weighted(Plate, threads, efforts);
        }

        Assert.InRange(best / Times(tiles).Max(), 0.89, 1);
    }

    [Fact]
    public void Neither_a_pause_nor_a_loss_smaller_than_a_restart_is_a_reason_to_cut()
    {
        Balancer Halves(double restart) => new([.. Tiling.Weighted(Plate, [1, 1]).Select(box => (box, 1))], restart);
        Assert.Null(Due(Halves(1), run => [0.005, run % 4 == 2 ? 0.1 : 0.005]));

        // A step could take 6.7 ms for 10, and at most 5,000 steps are both behind and ahead: 16.7 s, or two restarts of 8.3.
        Assert.NotNull(Due(Halves(8), _ => [0.005, 0.01]));
        Assert.Null(Due(Halves(8.5), _ => [0.005, 0.01]));
    }

    /// <summary>Over 100 runs of 100 steps.</summary>
    private static Effort[]? Due(Balancer balancer, Func<int, double[]> perStep) =>
        Enumerable
            .Range(1, 100)
            .Select(run => balancer.Note(100, perStep(run).Select(time => 100 * time), 100 * (100 - run)))
            .FirstOrDefault(efforts => efforts is not null);
}

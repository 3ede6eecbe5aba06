using System.Collections.Concurrent;
using System.Diagnostics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>Carries a message to another tile's <see cref="Peers.Deliver"/>, and completes once that has it.</summary>
internal delegate Task Post(int receiver, int round, int part, double[] values);

/// <summary>
/// The other tiles of a prediction, as one of them sees them. All tiles make the same calls in the same order, so each exchange has
/// the same round number everywhere. Ghosts go only between neighbours, of which none is ever more than one exchange ahead. Sums
/// go up and down a binary tree, and tiles whose nodes touch write to each other. There is no other barrier.
/// </summary>
internal sealed class Peers
{
    /// <summary>A border is sent in parts of about so many nodes, since a solid's may exceed what one message holds.</summary>
    public const int MessageNodes = 1 << 18;

    private readonly int number;
    private readonly Post post;
    private readonly CancellationToken cancellation;
    private readonly Message[] outgoing,
        incoming;
    private readonly int[] children;
    private readonly ConcurrentDictionary<(int Sender, int Round, int Part), TaskCompletionSource<double[]>> inbox = new();
    private readonly Stopwatch waiting = new();
    private int round,
        ghostRound,
        exchanges;

    /// <param name="number">Of this tile.</param>
    /// <param name="others">The tiles that <see cref="Needed"/> lists, by number.</param>
    public Peers(
        Tile tile,
        int number,
        IReadOnlyDictionary<int, NodeBox> others,
        Post post,
        CancellationToken cancellation,
        int messageNodes = MessageNodes
    )
    {
        this.number = number;
        this.post = post;
        this.cancellation = cancellation;
        IEnumerable<Message> Messages(int other, NodeBox sender, NodeBox receiver, Func<GhostLink, NodeBox> end)
        {
            long before = 0;
            return from link in Tiling.Links(tile.Problem.Grid, sender, receiver, 2 * tile.Layout.Reach)
                   from band in Tiling.Bands(end(link), messageNodes)
                   group band by (int)(((before += band.Count) - band.Count) / messageNodes) into part
                   select new Message(other, part.Key, [.. part], part.Sum(tile.Current.Size));
        }

        outgoing = [.. others.SelectMany(other => Messages(other.Key, tile.Layout.Owned, other.Value, link => link.Source))];
        incoming = [.. others.SelectMany(other => Messages(other.Key, other.Value, tile.Layout.Owned, link => link.Ghosts))];
        children = [.. others.Keys.Where(other => Parent(other) == number)];
    }

    public int Number => number;

    public long BytesPerExchange => outgoing.Sum(message => (long)sizeof(double) * message.Length);

    /// <summary>The time spent so far in exchanging ghosts and waiting for them.</summary>
    public TimeSpan Waited => waiting.Elapsed;

    /// <summary>For a tile that is the whole grid.</summary>
    public static Peers None(Tile tile, CancellationToken cancellation = default) =>
        new(tile, 0, new Dictionary<int, NodeBox>(), (_, _, _, _) => throw new UnreachableException(), cancellation);

    /// <summary>The numbers of the tiles that one tile shares ghosts or sums with.</summary>
    /// <param name="depth">Layers of ghosts.</param>
    public static IEnumerable<int> Needed(Grid grid, IReadOnlyList<NodeBox> tiles, int number, int depth) =>
        from other in Enumerable.Range(0, tiles.Count)
        where other != number
        where Parent(other) == number || Parent(number) == other || Tiling.Links(grid, tiles[other], tiles[number], depth).Any()
        select other;

    /// <summary>Takes a message. Its sender leaves the array alone for two exchanges, by when it has been read.</summary>
    public void Deliver(int sender, int sentRound, int part, double[] values) => Slot(sender, sentRound, part).TrySetResult(values);

    /// <summary>Starts the tile's border on its way. Work that needs no ghosts can be done before <see cref="ReceiveAsync"/>.</summary>
    public async ValueTask SendAsync(NodeField field)
    {
        ghostRound = ++round;
        exchanges++;
        foreach (var message in outgoing)
        {
            // A message that was lost shows here, as the timeout of its call.
            waiting.Start();
            await message.Sent.WaitAsync(cancellation);
            double[] buffer = message.Buffers[exchanges & 1] ??= new double[message.Length];
            for (int k = 0, at = 0; k < message.Boxes.Length; at += field.Size(message.Boxes[k++]))
                field.Export(message.Boxes[k], buffer.AsSpan(at));
            message.Sent = post(message.Other, ghostRound, message.Part, buffer);
            waiting.Stop();
        }
    }

    /// <summary>Waits for the neighbours' borders that answer the last <see cref="SendAsync"/>, and makes them the ghosts.</summary>
    public async ValueTask ReceiveAsync(NodeField field)
    {
        foreach (var message in incoming)
        {
            waiting.Start();
            double[] ghosts = await TakeAsync(message.Other, ghostRound, message.Part);
            for (int k = 0, at = 0; k < message.Boxes.Length; at += field.Size(message.Boxes[k++]))
                field.Import(message.Boxes[k], ghosts.AsSpan(at));
            waiting.Stop();
        }
    }

    /// <summary>Both of those.</summary>
    public async ValueTask ExchangeAsync(NodeField field)
    {
        await SendAsync(field);
        await ReceiveAsync(field);
    }

    /// <summary>The sum of every tile's part. Its bits are the same on each tile, and for any tiling.</summary>
    public async ValueTask<double> SumAsync(ExactSum part) => (await SumAsync([part]))[0];

    /// <summary>The same for several sums at once.</summary>
    public async ValueTask<double[]> SumAsync(IReadOnlyList<ExactSum> parts)
    {
        double[] total = await ReduceAsync(
            ExactSum.Pack(parts),
            (first, second) => ExactSum.Pack(ExactSum.Unpack([.. first, .. second], parts.Count))
        );
        return [.. ExactSum.Unpack(total, parts.Count).Select(sum => sum.Value)];
    }

    /// <summary>The greatest of each value over all tiles.</summary>
    public ValueTask<double[]> MaxAsync(params double[] own) => ReduceAsync(own, (first, second) => [.. first.Zip(second, Math.Max)]);

    /// <summary>Every tile's values one after the other, in an order that depends on the tiling.</summary>
    public ValueTask<double[]> GatherAsync(double[] own) => ReduceAsync(own, (first, second) => [.. first, .. second]);

    /// <summary>Joins the values of all tiles. Nothing may change them afterwards, or the result.</summary>
    public async ValueTask<double[]> ReduceAsync(double[] total, Func<double[], double[], double[]> join)
    {
        cancellation.ThrowIfCancellationRequested();
        int own = ++round;
        waiting.Start();
        foreach (int child in children)
            total = join(total, await TakeAsync(child, own));
        if (number > 0)
        {
            await post(Parent(number), own, 0, total);
            total = await TakeAsync(Parent(number), own);
        }

        await Task.WhenAll(children.Select(child => post(child, own, 0, total)));
        waiting.Stop();
        return total;
    }

    /// <summary>Writes to any tiles, each of which writes back. Returns their answers, in the same order.</summary>
    public async ValueTask<double[][]> SwapAsync(IReadOnlyList<(int Other, double[] Values)> letters)
    {
        int own = ++round;
        if (letters.Count == 0)
            return [];
        waiting.Start();
        await Task.WhenAll(letters.Select(letter => post(letter.Other, own, 0, letter.Values)));
        var answers = new double[letters.Count][];
        for (int k = 0; k < answers.Length; k++)
            answers[k] = await TakeAsync(letters[k].Other, own);
        waiting.Stop();
        return answers;
    }

    /// <summary>Completes once the neighbours have all that was sent.</summary>
    public Task FlushAsync() => Task.WhenAll(outgoing.Select(message => message.Sent));

    /// <summary>−1 for tile 0.</summary>
    private static int Parent(int tile) => (tile - 1) >> 1;

    private async ValueTask<double[]> TakeAsync(int sender, int sentRound, int part = 0)
    {
        double[] values = await Slot(sender, sentRound, part).Task.WaitAsync(cancellation);
        inbox.TryRemove((sender, sentRound, part), out _);
        return values;
    }

    private TaskCompletionSource<double[]> Slot(int sender, int sentRound, int part) =>
        inbox.GetOrAdd((sender, sentRound, part), _ => new(TaskCreationOptions.RunContinuationsAsynchronously));

    /// <summary>What goes to another tile, or comes from it, in each exchange.</summary>
    private sealed record Message(int Other, int Part, NodeBox[] Boxes, int Length)
    {
        public double[]?[] Buffers { get; } = new double[2][];

        public Task Sent { get; set; } = Task.CompletedTask;
    }
}

using System.Collections.Concurrent;

namespace Peridot.Numerics.Dynamics;

/// <summary>Carries a message to another tile's <see cref="Peers.Deliver"/>, and completes once that has it.</summary>
/// <param name="values">Doubles, as bytes, which any carrier copies in one go.</param>
internal delegate Task Post(int receiver, int round, int part, byte[] values);

/// <summary>
/// One tile's messages. Sending waits for nothing. A message that was lost shows as the failure of its post, which ends whatever the
/// tile waits for next.
/// </summary>
internal sealed class Mailbox(Post post, CancellationToken cancellation)
{
    private readonly ConcurrentDictionary<(int Sender, int Round, int Part), TaskCompletionSource<byte[]>> inbox = new();
    private readonly Queue<Task> posted = new();

    public void ThrowIfEnded() => cancellation.ThrowIfCancellationRequested();

    public void Send(int receiver, int round, int part, byte[] values)
    {
        while (posted.TryPeek(out var oldest) && oldest.IsCompletedSuccessfully)
            posted.Dequeue();
        posted.Enqueue(post(receiver, round, part, values));
    }

    /// <summary>Safe from any thread.</summary>
    public void Deliver(int sender, int round, int part, byte[] values) => Slot(sender, round, part).TrySetResult(values);

    public async ValueTask<byte[]> TakeAsync(int sender, int round, int part)
    {
        var arrival = Slot(sender, round, part).Task;
        while (!arrival.IsCompleted && posted.TryPeek(out var oldest))
        {
            if (await Task.WhenAny(arrival, oldest).WaitAsync(cancellation) == oldest)
                await posted.Dequeue();
        }

        byte[] values = await arrival.WaitAsync(cancellation);
        inbox.TryRemove((sender, round, part), out _);
        return values;
    }

    /// <summary>Completes once all that was sent has arrived.</summary>
    public Task FlushAsync() => Task.WhenAll(posted).WaitAsync(cancellation);

    private TaskCompletionSource<byte[]> Slot(int sender, int round, int part) =>
        inbox.GetOrAdd((sender, round, part), _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
}

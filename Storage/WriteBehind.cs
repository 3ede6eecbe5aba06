using System.Collections.Concurrent;
using Peridot.Numerics.Solvers;

namespace Peridot.Storage;

/// <summary>Writes files on threads of their own, so that the workers go on to the next instead of waiting for the disk.</summary>
/// <param name="files">How many there will be. A worker with no next one to make writes its own.</param>
internal sealed class WriteBehind(Workers workers, int files) : IDisposable
{
    /// <summary>Each write holds its data, and takes less time than making those did.</summary>
    private readonly SemaphoreSlim room = new((workers.Count + 1) / 2);
    private readonly ConcurrentQueue<Task> writes = new();
    private int started;

    public void Start(Action write)
    {
        if (Interlocked.Increment(ref started) > files - workers.Count || !room.Wait(0))
            write();
        else
            writes.Enqueue(
                Task.Factory.StartNew(() => Run(write), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            );
    }

    /// <summary>Waits for all, and throws the first failure.</summary>
    public void Dispose()
    {
        using (room)
            Task.WhenAll(writes).GetAwaiter().GetResult();
    }

    private void Run(Action write)
    {
        try
        {
            write();
        }
        finally
        {
            room.Release();
        }
    }
}

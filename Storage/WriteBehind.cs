using System.Collections.Concurrent;

namespace Peridot.Storage;

/// <summary>Writes files on threads of their own, so that those that compute do not wait for the disk.</summary>
/// <param name="most">Writes under way, each of which holds its data.</param>
internal sealed class WriteBehind(int most) : IDisposable
{
    private readonly SemaphoreSlim room = new(most);
    private readonly ConcurrentQueue<Task> writes = new();

    /// <summary>Waits only if too many are under way.</summary>
    public void Start(Action write)
    {
        void Write()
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

        room.Wait();
        writes.Enqueue(Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
    }

    /// <summary>Waits for all, and throws the first failure.</summary>
    public void Dispose()
    {
        using (room)
            Task.WhenAll(writes).GetAwaiter().GetResult();
    }
}

using System.Security.Cryptography;
using System.Text;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.Text;
using Peridot.Storage;

namespace Peridot.Client;

/// <summary>One line that ties an id to the digest of an experiment and its data, so that a script can safely submit again.</summary>
internal static class IdFile
{
    /// <summary>The id that the file holds for this job. A file that does not exist yet is given the fresh one.</summary>
    public static string Keep(string path, Job job, string freshId)
    {
        string digest = Digest(job);
        string[] words = File.Exists(path) ? LineReader.ReadAll(InputFile.At(path), 4096).Trim().Split(' ') : [""];
        switch (words)
        {
            case [""]:
                AtomicFile.WriteText(Path.GetFullPath(path), $"{freshId} {digest}\n");
                return freshId;
            case [var id] when Store.IsId(id):
                Terminal.Warn([$"{path} holds an id but no digest, so {id} is taken up unchecked. It may be another experiment."]);
                return id;
            case [var id, var noted] when Store.IsId(id) && noted.Length == digest.Length:
                return noted == digest
                    ? id
                    : throw new InputException(
                        $"{path} belongs to experiment {id}, whose text or data differ from those of {job.Name}. "
                            + "Submit that one to carry on, or delete this file to begin anew."
                    );
            default:
                throw new InputException($"{path} was not written by --id-file. Choose another name.");
        }
    }

    /// <summary>It leaves out the experiment file's name and the tiling, which change no result.</summary>
    private static string Digest(Job job)
    {
        var files = job
            .Files.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            .SelectMany(entry => entry.Value.Select(file => $"{Path.GetFileName(file.Name)}\0{file.Digest}"));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', files.Prepend(job.Text)))));
    }
}

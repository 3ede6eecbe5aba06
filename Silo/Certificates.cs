using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Orleans.Connections.Security;
using Peridot.Formats;

namespace Peridot.Silo;

/// <summary>
/// Mutual TLS under a private authority. Whoever holds a certificate that it signed belongs to the cluster; host names play no
/// part.
/// </summary>
internal sealed class Certificates(X509Certificate2 authority, X509Certificate2 own)
{
    public const string SiloFile = "silo.pem",
        ClientFile = "client.pem",
        RedisFile = "redis.pem",
        AuthorityFile = "ca.crt";

    private const string ServerUse = "1.3.6.1.5.5.7.3.1",
        ClientUse = "1.3.6.1.5.5.7.3.2",
        AnyHost = "peridot";

    private static readonly string[] KeyFiles = [SiloFile, ClientFile, RedisFile];

    /// <summary>
    /// Writes the authority's certificate, and a certificate with its key for silos, for clients and for Redis. The authority's key is
    /// not kept.
    /// </summary>
    public static void Create(string folder)
    {
        if (KeyFiles.Append(AuthorityFile).Any(name => Path.Exists(Path.Combine(folder, name))))
            throw new InputException($"{folder} holds certificates already, and a cluster may depend on them. Choose another folder.");
        Directory.CreateDirectory(folder);
        var from = DateTimeOffset.UtcNow.AddDays(-1);
        var until = DateTimeOffset.UtcNow.AddYears(10);
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN=Peridot cluster {Guid.NewGuid():N}", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using var authority = request.CreateSelfSigned(from, until);
        AtomicFile.WriteText(Path.Combine(folder, AuthorityFile), authority.ExportCertificatePem() + "\n");

        foreach (string name in KeyFiles)
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            request = new CertificateRequest($"CN=peridot {Path.GetFileNameWithoutExtension(name)}", key, HashAlgorithmName.SHA256);
            request.CertificateExtensions.Add(
                new X509EnhancedKeyUsageExtension(
                    name == ClientFile ? [new Oid(ClientUse)] : [new Oid(ServerUse), new Oid(ClientUse)],
                    critical: false
                )
            );
            using var certificate = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            using var file = new FileStream(Path.Combine(folder, name), options);
            file.Write(Encoding.ASCII.GetBytes($"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n"));
            file.Flush();
            Disk.Flush(file.SafeFileHandle, file.Name);
        }
    }

    /// <summary>Reads one party's certificate at once, so that a bad folder is reported before anything starts.</summary>
    public static Certificates Load(string folder, string ownFile)
    {
        try
        {
            var authority = X509Certificate2.CreateFromPem(File.ReadAllText(Path.Combine(folder, AuthorityFile)));
            using var pem = X509Certificate2.CreateFromPemFile(Path.Combine(folder, ownFile));

            // Windows cannot use a key for TLS that was never in a PKCS #12 file.
            return new Certificates(authority, X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException(
                $"{folder}: {AuthorityFile} and {ownFile} cannot be read from here. Make them with 'peridot certificates'."
            );
        }
    }

    /// <summary>For the connections of silos, to each other and to consoles.</summary>
    public void Secure(TlsOptions options)
    {
        options.LocalCertificate = own;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (certificate, _, errors) =>
            !errors.HasFlag(SslPolicyErrors.RemoteCertificateNotAvailable) && IsSigned(certificate, use: null);
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = AnyHost;
    }

    /// <summary>For a connection to Redis. Its certificate must be one for servers, so that a user's cannot pose as it.</summary>
    public SslClientAuthenticationOptions ForRedis() =>
        new()
        {
            TargetHost = AnyHost,
            LocalCertificateSelectionCallback = (_, _, _, _, _) => own,
            RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                certificate is X509Certificate2 offered && IsSigned(offered, ServerUse),
        };

    private bool IsSigned(X509Certificate2 certificate, string? use)
    {
        using var chain = new X509Chain
        {
            ChainPolicy =
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                CustomTrustStore = { authority },
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            },
        };
        if (use is not null)
            chain.ChainPolicy.ApplicationPolicy.Add(new Oid(use));
        return chain.Build(certificate);
    }
}

using System.Net;
using System.Net.Sockets;

namespace Regge.Regression.Service;

/// <summary>Relays connections on loopback. Once one has sent some bytes in a burst, all fall silent and none is closed.</summary>
public sealed class FailingLink : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly System.Collections.Concurrent.ConcurrentBag<TcpClient> open = [];
    private volatile bool silent;

    public FailingLink(string host, int port, int silentAfter)
    {
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                TcpClient client = await listener.AcceptTcpClientAsync(), server = new(host, port);
                client.NoDelay = server.NoDelay = true;
                open.Add(client);
                open.Add(server);
                int[] burst = [0];
                _ = Relay(client, server, count => silent |= (burst[0] += count) > silentAfter);
                _ = Relay(server, client, _ => burst[0] = 0);
            }
        });
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public bool IsSilent => silent;

    public void Dispose()
    {
        listener.Dispose();
        Array.ForEach([.. open], client => client.Dispose());
    }

    private async Task Relay(TcpClient from, TcpClient to, Action<int> counted)
    {
        byte[] buffer = new byte[8192];
        for (int count; (count = await from.GetStream().ReadAsync(buffer)) > 0 && !silent;)
        {
            counted(count);
            await to.GetStream().WriteAsync(buffer.AsMemory(0, count));
        }
    }
}

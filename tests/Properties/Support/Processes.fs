/// Processes that are threads.
module Regge.Properties.Processes

open System
open System.Collections.Concurrent
open System.Threading.Tasks
open Regge

/// Does some work in each of several processes. When one ends, any that waits for it fails.
let together (count: int) (work: IPeers -> 'T) : 'T[] =
    let mail = Array2D.init count count (fun _ _ -> new BlockingCollection<byte[]>())

    let run (rank: int) () =
        try
            work
                { new IPeers with
                    member _.Rank = rank
                    member _.Count = count

                    member _.Exchange(target, message, source) =
                        mail[rank, target].Add(message.ToArray())
                        ReadOnlyMemory(mail[source, rank].Take())
                }
        finally
            mail[rank, *] |> Array.iter _.CompleteAdding()

    Task
        .WhenAll([ for rank in 0 .. count - 1 -> Task.Factory.StartNew(run rank, TaskCreationOptions.LongRunning) ])
        .Result

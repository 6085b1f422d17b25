// Bench measures Lintel against OpenSSH running the same door, and its own DOS against DOSBox, on loopback.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"lintel/internal/testing/bench"
)

func main() {
	tiny := flag.Bool("tiny", false, "run at a size that shows only that the benchmark works")
	only := flag.String("only", "", "run only these `parts`, with commas between: "+strings.Join(bench.Parts(), ", "))
	cipher := flag.String("cipher", bench.DefaultCipher, "the `cipher` that both servers are asked for")
	flag.Parse()

	// The client shares the cores with the servers, so it collects its garbage seldom.
	debug.SetGCPercent(1000)
	o := bench.Options{Size: bench.Full, Cipher: *cipher, Out: os.Stdout}
	if *tiny {
		o.Size = bench.Tiny
	}
	if *only != "" {
		o.Only = strings.Split(*only, ",")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := bench.Run(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

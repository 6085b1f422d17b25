package server

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"

	"lintel/internal/server/metrics"
)

// serveMetrics answers on metrics_listen, if that is set, until stop is called.
func (h *Host) serveMetrics() (stop func(), err error) {
	address := h.Board.Settings().MetricsListen
	if address == "" {
		return func() {}, nil
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("metrics_listen: %w; choose another address in %s", err, h.Home.Settings())
	}
	h.log.Info("serving /metrics and /healthz", "url", "http://"+listener.Addr().String())
	if !listener.Addr().(*net.TCPAddr).IP.IsLoopback() {
		h.log.Warn("other machines can read the metrics, which have no password and name every door")
	}
	server := metrics.NewServer(h.Board, h.log)
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			h.log.Error("the metrics have stopped", "error", err)
		}
	})
	return func() {
		server.Close()
		serving.Wait()
	}, nil
}

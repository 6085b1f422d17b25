package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"

	"lintel/internal/board"
	"lintel/internal/config/settings"
	"lintel/internal/config/version"
	"lintel/internal/door/proc"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/home"
	"lintel/internal/front"
	"lintel/internal/front/sshd"
	"lintel/internal/server/control"
)

// ServeOptions say what to serve and where.
type ServeOptions struct {
	Home     home.Home
	Listen   string        // overrides the settings
	Ways     settings.Ways // its addresses override the settings
	Handle   front.Handler
	Control  func(*board.Board, control.Request) control.Response
	Out, Log io.Writer
}

// RunDoorsHere readies this process to start doors.
func RunDoorsHere(h home.Home) error {
	if err := h.Create(); err != nil {
		return err
	}
	return errors.Join(proc.CloseInheritedOnExec(), proc.Adopt(filepath.Join(h.Data(), "hosts")))
}

// ErrLogged is Serve's error when the cause is in the JSON log, to which nothing else may be added.
var ErrLogged = errors.New("the server failed; the cause is in its log")

// Serve runs the board until it is told to stop.
func Serve(o ServeOptions) error {
	s, err := settings.Load(o.Home.Settings())
	if err != nil {
		return err
	}
	var level slog.LevelVar
	level.Set(s.LogLevel.Level())
	log := newLog(o.Log, s.LogFormat, &level)
	slog.SetDefault(log) // for the libraries that log by themselves
	if err = serve(o, s, log, &level); err != nil && s.LogFormat == settings.LogJSON {
		log.Error("cannot serve", "error", err)
		return ErrLogged
	}
	return err
}

func serve(o ServeOptions, s settings.Settings, log *slog.Logger, level *slog.LevelVar) error {
	ctx, shut := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer shut()
	// Catching SIGHUP also keeps doors from inheriting an ignored one under nohup.
	reloads := make(chan os.Signal, 1)
	signal.Notify(reloads, syscall.SIGHUP)

	h, release, err := openToServe(o, s, log)
	if err != nil {
		return err
	}
	defer release()
	shared := front.New(h.Board, o.Handle, h.log)
	server, err := sshd.New(shared, o.Home.HostKeys())
	if err != nil {
		return err
	}
	defer server.Close()
	code, err := h.Board.Members().OfferClaim()
	if err != nil {
		return err
	}
	// A board on a full disk still takes calls, without its control socket.
	if stop, err := control.Serve(o.Home, func(r control.Request) control.Response { return o.Control(h.Board, r) }); err != nil {
		h.log.Error("no control socket, so who, kick and broadcast will not work from the shell", "error", err)
	} else {
		defer stop()
	}
	stopMetrics, err := h.serveMetrics()
	if err != nil {
		return err
	}
	defer stopMetrics()
	listener, err := listen(cmp.Or(o.Listen, h.Board.Settings().Listen), "--listen")
	if err != nil {
		return err
	}
	defer listener.Close()
	ways, err := h.openWays(shared, o.Ways)
	if err != nil {
		return err
	}
	defer ways.close()

	var background sync.WaitGroup
	defer background.Wait()
	// Accounts are still enforced while callers finish.
	running, finish := context.WithCancel(context.Background())
	defer finish()
	background.Go(func() { h.Board.Serve(running, ctx) })
	background.Go(func() { h.reloadOn(running, reloads, level) })
	context.AfterFunc(ctx, func() {
		listener.Close()
		ways.close()
	})
	h.log.Info("listening", "address", listener.Addr().String(), "version", version.Number)
	h.announce(o.Out, listener.Addr().(*net.TCPAddr), ways, server.Fingerprint(), code)
	err = server.Serve(listener)

	// This one is never undone, so that a late signal cannot kill the server half-way through its stop.
	hurry, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	shut()
	grace := h.Board.Settings().StopGrace.Duration()
	h.log.Info("stopping", "within", grace.String())
	h.Board.Shutdown(hurry, grace)
	return err
}

// openToServe takes the home for this server alone, and clears up after the last one.
func openToServe(o ServeOptions, s settings.Settings, log *slog.Logger) (h *Host, release func(), err error) {
	isNew := !o.Home.Exists()
	if err := o.Home.Create(); err != nil {
		return nil, nil, err
	}
	if isNew {
		log.Info("created a new home", "home", o.Home.Dir)
	}
	unclaim, err := claimHome(o.Home)
	if err != nil {
		return nil, nil, err
	}
	defer func() {
		if err != nil {
			unclaim()
		}
	}()
	// This comes before any child process, since it may take over a delegated cgroup.
	log.Info("sandbox", "caps", sandbox.Describe())
	doors, err := Catalog(o.Home, log)
	if err != nil {
		return nil, nil, err
	}
	if h, err = Open(o.Home, s, doors, log); err != nil {
		return nil, nil, err
	}
	if err = RunDoorsHere(o.Home); err == nil {
		err = h.Board.Recover()
	}
	if err != nil {
		h.Close()
		return nil, nil, err
	}
	return h, func() {
		h.Close()
		unclaim()
	}, nil
}

// reloadOn reads the settings again at each signal, and keeps the old ones if the new are invalid.
func (h *Host) reloadOn(ctx context.Context, signals <-chan os.Signal, level *slog.LevelVar) {
	started := h.Board.Settings()
	for {
		select {
		case <-ctx.Done():
			return
		case <-signals:
		}
		s, err := settings.Load(h.Home.Settings())
		if err != nil {
			h.log.Error("the settings are invalid, so the old ones stay", "error", err)
			continue
		}
		level.Set(s.LogLevel.Level())
		if s.Listen != started.Listen || s.MetricsListen != started.MetricsListen || s.LogFormat != started.LogFormat || s.Ways != started.Ways {
			h.log.Warn("a new address to listen on, certificate setting or log_format takes effect at the next start")
		}
		h.Board.Reconfigure(s)
		h.doors.Reload()
		h.log.Info("reloaded the settings")
	}
}

func listen(address, flag string) (net.Listener, error) {
	if err := settings.CheckAddress(address); err != nil {
		return nil, err
	}
	// A multipath connection does not take the option by which the front end finds a dead line.
	var config net.ListenConfig
	config.SetMultipathTCP(false)
	l, err := config.Listen(context.Background(), "tcp", address)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		err = fmt.Errorf("%w; stop what is using it, or choose another with %s", err, flag)
	case errors.Is(err, syscall.EACCES):
		err = fmt.Errorf("%w; a port below 1024 needs root or CAP_NET_BIND_SERVICE", err)
	}
	return l, err
}

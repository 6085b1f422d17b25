package ftests

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
	_ "modernc.org/sqlite" // to check the database from outside

	"lintel/internal/testing/harness"
)

// fragileCall is a call that the server's death may cut at any step.
type fragileCall struct {
	screen harness.Buffer
	keys   func(string)
	cut    chan struct{}
}

// dialFragile gives nil if the call is cut before it has begun. It lasts until the server dies.
func dialFragile(u harness.User, command string, methods ...ssh.AuthMethod) *fragileCall {
	client, err := u.Dial(methods...)
	if err != nil {
		return nil
	}
	session, err := client.NewSession()
	if err != nil {
		return nil
	}
	c := &fragileCall{cut: make(chan struct{})}
	session.Stdout = &c.screen
	stdin, _ := session.StdinPipe() // fails only once started
	c.keys = func(keys string) { _, _ = stdin.Write([]byte(keys)) }
	start := session.Shell
	if command != "" {
		start = func() error { return session.Start(command) }
	}
	if session.RequestPty("xterm", 24, 80, nil) != nil || start() != nil {
		return nil
	}
	go func() {
		defer close(c.cut)
		_ = session.Wait()
		client.Close()
	}()
	return c
}

// step types keys, and reports whether text followed before the call ended.
func (c *fragileCall) step(keys, text string) bool {
	if c == nil {
		return false
	}
	from := len(c.screen.String())
	if keys == "" {
		from = 0
	}
	shown := func() bool { return strings.Contains(c.screen.String()[from:], text) }
	for c.keys(keys); !shown(); {
		select {
		case <-c.cut:
			return shown()
		case <-time.After(2 * time.Millisecond):
		}
	}
	return true
}

// promise is an account that the board has acknowledged.
type promise struct {
	handle   string
	password string // the latest that was acknowledged
	unsure   string // one that was sent and never answered
}

const changedPassword = "battery staple"

// faultRun is the load under which a server is killed, and what it was promised.
type faultRun struct {
	ada    *harness.User
	serial int // of handles

	mu       sync.Mutex
	promises []*promise
	changes  int
	launches int
	acked    chan struct{} // takes a token at each acknowledgement
}

func (f *faultRun) acknowledge(note func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	note()
	select {
	case f.acked <- struct{}{}:
	default:
	}
}

// register makes accounts until the server dies, and changes every other one's password.
func (f *faultRun) register() {
	u := *f.ada
	u.Login = "new"
	for {
		f.mu.Lock()
		f.serial++
		p, change := &promise{handle: fmt.Sprint("caller", f.serial), password: goodPassword}, f.serial%2 == 0
		f.mu.Unlock()
		c := dialFragile(u, "", asGuest())
		if !c.step("", "Once more") || !c.step(registration(p.handle), "aboard") {
			return
		}
		f.acknowledge(func() { f.promises = append(f.promises, p) })
		if !change {
			continue
		}
		p.unsure = changedPassword
		if !c.step("pp"+goodPassword+"\r"+changedPassword+"\r"+changedPassword+"\r", "changed.") {
			return
		}
		f.acknowledge(func() { p.password, p.unsure, f.changes = changedPassword, "", f.changes+1 })
	}
}

// launch plays short games until the server dies.
func (f *faultRun) launch() {
	for {
		c := dialFragile(*f.ada, "play brief")
		if !c.step("", "playing") {
			return
		}
		f.launches++
		<-c.cut
	}
}

func TestFaultRun(t *testing.T) {
	t.Parallel()
	const kills, seed = 50, 4
	random := rand.New(rand.NewPCG(seed, seed))
	b := strayBoard(t)
	b.Settings(`{"limits": {"registrations_per_day_per_address": 0, "connects_per_minute_per_address": 0}}`)
	b.Script("brief", `echo playing; sleep 0.03`, classic, `"max_nodes": 2`)
	// With one node each, a stuck node would refuse the next round's call.
	b.Script("plain", `echo playing; read line`, classic, `"max_nodes": 1`)
	b.Script("daemon", `(setsid sh stay daemon &); echo playing; read line`, classic, `"max_nodes": 1`, `"pty": false`)
	f := &faultRun{ada: b.User("ada", "user")}

	for round := range kills {
		b.Serve()
		checkNothingIsLeft(t, b)
		slug := "plain"
		if round%8 == 7 {
			slug = "daemon"
		}
		if !dialFragile(*f.ada, "play "+slug).step("", "playing") {
			t.Fatalf("round %d: %s did not start", round, slug)
		}
		f.acked = make(chan struct{}, 1)
		var load sync.WaitGroup
		for _, work := range []func(){f.register, f.register, f.launch} {
			load.Go(work)
		}
		// Some kills follow hard on an acknowledgement, however slow the
		// machine. That is also when a write that lagged would be lost.
		pause := time.Duration(random.Int64N(int64(200 * time.Millisecond)))
		if round%4 == 0 {
			f.awaitAcknowledgements(t, round%12 == 0)
			pause /= 50
		}
		time.Sleep(pause)
		b.Stop(syscall.SIGKILL)
		load.Wait()
	}

	b.Serve()
	checkNothingIsLeft(t, b)
	for _, p := range f.promises {
		u := *f.ada
		u.Login = p.handle
		if !slices.ContainsFunc([]string{p.password, p.unsure}, func(password string) bool {
			client, err := u.Dial(ssh.Password(password))
			return err == nil && client.Close() == nil
		}) {
			t.Errorf("%+v was acknowledged, and cannot log in", *p)
		}
	}
	b.Stop(syscall.SIGTERM)

	db, err := sql.Open("sqlite", b.Path("data", "lintel.db"))
	harness.Must(t, err)
	defer db.Close()
	var integrity string
	var open, crashed, cutBrief int
	harness.Must(t, db.QueryRow(`PRAGMA integrity_check`).Scan(&integrity))
	harness.Must(t, db.QueryRow(`SELECT sum(outcome = 'running'), sum(outcome = 'host_crash' AND slug != 'brief'),
		sum(outcome = 'host_crash' AND slug = 'brief') FROM runs`).Scan(&open, &crashed, &cutBrief))
	if integrity != "ok" || open != 0 || crashed != kills || cutBrief == 0 {
		t.Errorf("integrity %q, %d runs open, %d of %d long runs and %d brief ones closed as host_crash", integrity, open, crashed, kills, cutBrief)
	}
	if len(f.promises) < kills/5 || f.changes < kills/12 {
		t.Error("too little was acknowledged to show anything")
	}
	t.Logf("%d kills; acknowledged: %d registrations, %d password changes, %d brief launches; %d runs cut short",
		kills, len(f.promises), f.changes, f.launches, crashed+cutBrief)
}

// awaitAcknowledgements waits for the next one, or for the next of a password change.
func (f *faultRun) awaitAcknowledgements(t *testing.T, ofChange bool) {
	changes := func() int {
		f.mu.Lock()
		defer f.mu.Unlock()
		return f.changes
	}
	for before := changes(); ; {
		select {
		case <-f.acked:
		case <-time.After(harness.Patience):
			t.Fatal("nothing was acknowledged")
		}
		if !ofChange || changes() > before {
			return
		}
	}
}

func checkNothingIsLeft(t *testing.T, b *harness.Board) {
	t.Helper()
	folders, _ := filepath.Glob(b.Path("dropfiles", "*", "*"))
	copies, _ := filepath.Glob(filepath.Join(b.Work, "*[Ss][Yy][Ss]"))
	if files, pids := append(folders, copies...), workingIn(b.Work); files != nil || pids != nil {
		t.Fatalf("the board is serving, and the files %v and processes %v are left", files, pids)
	}
}

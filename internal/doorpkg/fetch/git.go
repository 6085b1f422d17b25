package fetch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
	"unicode"

	"lintel/internal/files/unpack"
	"lintel/internal/terminal/progress"
)

var (
	// errGit is wrapped where git itself failed, and was not stopped.
	errGit   = errors.New("git")
	commitID = regexp.MustCompile(`^[0-9a-fA-F]{4,64}$`)
)

// repository is a bare scratch repository. Nothing is ever checked out of it,
// so no filter, attribute, hook or submodule has a say.
type repository struct {
	dir      string
	protocol string // the only one that git may speak
}

func clone(ctx context.Context, dir string, u *url.URL, o Options) error {
	if _, err := exec.LookPath("git"); err != nil {
		return errors.New("git is not installed; install it, or name a zip")
	}
	err := cloneFrom(ctx, dir, u, o)
	if !errors.Is(err, errGit) || !strings.HasPrefix(u.Scheme, "git+http") {
		return err
	}
	// git may follow no redirect, so Lintel does, under the rules for a download.
	switch moved, _, refusal := discover(ctx, u); {
	case refusal != nil:
		return refusal
	case moved != u:
		return cloneFrom(ctx, dir, moved, o)
	}
	return err
}

func cloneFrom(ctx context.Context, dir string, u *url.URL, o Options) error {
	scratch, err := os.MkdirTemp("", "lintel-git-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	remote := *u
	remote.Scheme, remote.Fragment, remote.RawFragment = strings.TrimPrefix(u.Scheme, "git+"), "", ""
	r := repository{scratch, remote.Scheme}
	if err := r.run(ctx, "init", "--quiet", "--bare", "--template="); err != nil {
		return err
	}
	commit, err := r.fetchCommit(ctx, spell(&remote), cmp.Or(u.Fragment, "HEAD"), o)
	if err != nil {
		return err
	}
	return r.export(ctx, dir, commit, o)
}

// fetchCommit takes as little history as the server allows, and returns a name for ref's commit.
func (r repository) fetchCommit(ctx context.Context, remote, ref string, o Options) (string, error) {
	err := r.fetch(ctx, o, "--depth=1", "--", remote, ref)
	switch {
	case !errors.Is(err, errGit):
	case commitID.MatchString(ref):
		// A server knows no short id, and some give out no commit by its whole one.
		err = r.fetch(ctx, o, "--", remote, "+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*")
		if errors.Is(err, unpack.ErrLimit) {
			return "", fmt.Errorf("finding %s takes the whole history, which a tag or a whole commit id may spare: %w", ref, err)
		}
		if err == nil && r.run(ctx, "rev-parse", "--verify", ref+"^{commit}") != nil {
			err = fmt.Errorf("%s is no branch or tag there, nor the start of exactly one commit's id; check it, or give more of the id", ref)
		}
		return ref + "^{commit}", err
	case strings.Contains(err.Error(), "does not support shallow"):
		err = r.fetch(ctx, o, "--", remote, ref)
	}
	return "FETCH_HEAD", err
}

func (r repository) fetch(ctx context.Context, o Options, args ...string) error {
	ctx, cancel := context.WithCancelCause(ctx)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer cancel(nil)
	watching.Go(func() { cancel(r.watch(ctx, o)) })
	return r.run(ctx, append([]string{"fetch", "--quiet", "--no-tags", "--no-recurse-submodules"}, args...)...)
}

// watch shows the repository grow, and returns once it is too big or has stalled: git has no such limits.
func (r repository) watch(ctx context.Context, o Options) error {
	meter := progress.Start(o.Progress, "fetching with git", 0)
	defer meter.Stop()
	tick := time.NewTicker(100 * time.Millisecond)
	defer tick.Stop()
	for had, grew := int64(0), time.Now(); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-tick.C:
		}
		switch size := r.size(); {
		case size > o.maxTransfer():
			return tooBig(o)
		case size > had:
			meter.Add(size - had)
			had, grew = size, time.Now()
		case time.Since(grew) > stallLimit:
			return errStalled
		}
	}
}

func (r repository) size() (total int64) {
	_ = filepath.Walk(r.dir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() { // git renames files as it goes
			total += info.Size()
		}
		return nil
	})
	return total
}

func (r repository) run(ctx context.Context, args ...string) error {
	var said firstBytes
	cmd := r.command(ctx, args...)
	cmd.Stderr = &said
	switch err := cmd.Run(); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	default:
		return fmt.Errorf("%w %s: %s", errGit, args[0], cmp.Or(said.line(), err.Error()))
	}
}

func (r repository) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "git", append([]string{
		"--git-dir=" + r.dir,
		"-c", "core.hooksPath=" + os.DevNull,
		"-c", "core.askPass=",
		"-c", "credential.interactive=false",
		"-c", "http.followRedirects=false", // git would follow one to this machine
		"-c", "fetch.unpackLimit=1", // one pack, whose size is what was sent
		"-c", "gc.auto=0", "-c", "maintenance.auto=false",
	}, args...)...)
	cmd.Env = append(slices.DeleteFunc(os.Environ(), steersGit),
		"GIT_ALLOW_PROTOCOL="+r.protocol, "GIT_TERMINAL_PROMPT=0", "GIT_ASKPASS=", "SSH_ASKPASS_REQUIRE=never",
		"LANGUAGE=en") // fetchCommit reads a message
	// With no terminal ssh cannot prompt either, and the whole family can be ended.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = time.Second
	return cmd
}

// steersGit picks the variables that could name another repository, as they
// do inside a git hook. Those that say how to reach a server stay.
func steersGit(variable string) bool {
	rest, ok := strings.CutPrefix(variable, "GIT_")
	return ok && !strings.HasPrefix(rest, "SSH") && !strings.HasPrefix(rest, "SSL_") && !strings.HasPrefix(rest, "CONFIG_")
}

// firstBytes keeps the start of what git, or the server through it, says.
type firstBytes struct{ kept bytes.Buffer }

func (b *firstBytes) Write(p []byte) (int, error) {
	const enough = 500
	b.kept.Write(p[:min(len(p), enough-b.kept.Len())])
	return len(p), nil
}

func (b *firstBytes) line() string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(b.kept.String(), "?"), unicode.IsControl), " ")
}

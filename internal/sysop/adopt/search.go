package adopt

import (
	"cmp"
	"errors"
	"slices"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/smoke"
)

// search is the search among one program's set-ups.
type search struct {
	*trial
	base    Setup             // with what has been learned
	named   []manifest.Format // in the program or its notes
	hinted  []usage
	talking *attempt // the first that worked, though it read no dropfile
}

// errLearned restarts a search, since what was tried before may work now.
var errLearned = errors.New("the set-up was mended")

// search gives an attempt that works, or nil.
func (t *trial) search(p Program) (*attempt, error) {
	g := t.game
	s := &search{trial: t, base: g.guessSetup(p, t.Fixed), named: namedDropfiles(g.code(p), g.gather(docName()), g.gather(configName())), hinted: g.hintedUsages(p)}
	const mostLessons = 5
	for range mostLessons {
		if found, err := s.run(); !errors.Is(err, errLearned) {
			return found, err
		}
	}
	return nil, nil
}

func (s *search) run() (*attempt, error) {
	p := s.base.Program
	if s.Fixed.Dropfile != nil && *s.Fixed.Dropfile == "" {
		return s.plain()
	}
	// The first call has the dropfile in both places, and shows what the program has to say.
	first := s.usages()[0]
	if len(s.hinted) == 0 && s.Fixed.Args == nil {
		first = nil
	}
	scouts, err := s.scout([]usage{first}, 1)
	if err != nil {
		return nil, err
	}
	if opening := scouts[0]; len(s.named) == 0 && !opening.reads() && !opening.WantsMore() && (opening.works() || !p.Kind.IsDOS()) {
		return s.plain()
	}
	// A game that finds its dropfile in the node's folder can have several callers.
	for _, nodes := range []int{2, 1} {
		var done []usage
		for !s.late() {
			next := slices.DeleteFunc(s.usages(), func(u usage) bool {
				told := u.has("{dropfile") && s.Fixed.Args == nil
				return nodes == 1 && told || len(addUsages(slices.Clip(done), u)) == len(done)
			})
			if next = next[:min(len(next), together)]; len(next) == 0 {
				break
			}
			done = append(done, next...)
			if found, err := s.scoutAndConfirm(next, nodes); found != nil || err != nil {
				return found, err
			}
		}
	}
	// A DOS game that talks on COM1 is not in local mode, but any other that ignores its dropfile is.
	if s.talking != nil && (p.Kind.IsDOS() || len(namedDropfiles(s.game.code(p))) == 0 || s.talking.Named()) {
		return s.talking, nil
	}
	return nil, nil
}

func (s *search) usages() []usage {
	if s.Fixed.Args != nil {
		return []usage{*s.Fixed.Args}
	}
	return addUsages(slices.Clone(s.hinted), s.game.commonUsages(s.base.Program)...)
}

func (s *search) setup(u usage, format manifest.Format, nodes int) Setup {
	setup := s.base
	if setup.Dropfile, setup.Nodes = format, nodes; s.Fixed.Args == nil {
		setup.Args = u.args(setup.Program.Kind, format)
	}
	return setup
}

// plain tries a program that seems to want no dropfile.
func (s *search) plain() (*attempt, error) {
	setup := s.base
	if !setup.Program.Kind.IsDOS() && s.Fixed.Dropfile == nil && s.Fixed.Args == nil {
		setup.Dropfile, setup.Args = "", nil
	}
	done, err := s.tryAll([]attempt{{Setup: setup}}, false)
	if err != nil {
		return nil, err
	}
	if a := done[0]; a.usable() {
		return a, nil
	} else if s.learn(a) {
		return nil, errLearned
	}
	s.nearest = done[0]
	return nil, nil
}

// usable is works, but for an echo that a raw terminal may cure.
func (a *attempt) usable() bool {
	return a.works() || len(a.faults) == 1 && a.faults[0].Code == "double_echo"
}

// formatsFor lists the dropfiles to try in arguments that name one.
func (s *search) formatsFor(u usage) []manifest.Format {
	formats := inOrder(append(slices.Clip(s.named), manifest.DoorSys))
	switch {
	case s.Fixed.Dropfile != nil:
		return []manifest.Format{*s.Fixed.Dropfile}
	case s.base.old.dropDir != "":
		return s.base.old.formats[:1]
	case !u.has(anyDropfile):
		return []manifest.Format{cmp.Or(s.base.Dropfile, manifest.DoorSys)}
	case len(s.named) == 0 && !s.base.Program.Kind.IsDOS():
		return append(formats, manifest.Door32Sys)
	case len(s.named) > 2: // it knows them all
		return []manifest.Format{formats[0], formats[len(formats)-1]}
	}
	return formats
}

// scout finds out which usages get the program to read a dropfile.
func (s *search) scout(usages []usage, nodes int) ([]*attempt, error) {
	var next []attempt
	for _, u := range usages {
		for _, format := range s.formatsFor(u) {
			setup := s.setup(u, format, nodes)
			next = append(next, attempt{Setup: setup, usage: u})
		}
	}
	scouts, err := s.tryAll(next, true)
	if err != nil || slices.ContainsFunc(scouts, (*attempt).reads) {
		return scouts, err
	}
	for _, a := range scouts {
		if s.learn(a) {
			return nil, errLearned
		}
		if s.talking == nil && a.works() && nodes == 1 {
			s.talking = a
		}
	}
	return scouts, nil
}

func (s *search) scoutAndConfirm(usages []usage, nodes int) (*attempt, error) {
	scouts, err := s.scout(usages, nodes)
	if err != nil {
		return nil, err
	}
	for _, u := range usages {
		var read []manifest.Format
		for _, a := range scouts {
			if slices.Equal(a.usage, u) {
				read = append(read, a.Read()...)
			}
		}
		if len(read) > 0 && !s.late() {
			if found, err := s.confirm(u, nodes, read); found != nil || err != nil {
				return found, err
			}
		}
	}
	return nil, nil
}

// confirm plays a usage through with each dropfile that the program may read, and gives the best.
func (s *search) confirm(u usage, nodes int, read []manifest.Format) (*attempt, error) {
	isDOS := s.base.Program.Kind.IsDOS()
	formats := inOrder(append(read, manifest.DoorSys))
	if !isDOS && slices.Contains(s.named, manifest.Door32Sys) {
		formats = inOrder(append(formats, manifest.Door32Sys))
	}
	if s.Fixed.Dropfile != nil {
		formats = []manifest.Format{*s.Fixed.Dropfile}
	} else if s.base.old.dropDir != "" {
		formats = s.base.old.formats
	}
	var next []attempt
	for _, format := range formats {
		setup := s.setup(u, format, nodes)
		next = append(next, attempt{Setup: setup, usage: u})
		// A game that speaks on a socket cannot be in local mode, so that comes first.
		if setup.Socket = true; format == manifest.Door32Sys && !isDOS {
			next = slices.Insert(next, 0, attempt{Setup: setup, usage: u})
		}
	}
	done, err := s.tryAll(next, false)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(done, (*attempt).usable) {
		if done, err = s.tryWithTheirFiles(done); err != nil {
			return nil, err
		}
	}
	good := slices.DeleteFunc(slices.Clone(done), func(a *attempt) bool { return !a.usable() || !a.reads() })
	if len(good) == 0 {
		if slices.ContainsFunc(done, func(a *attempt) bool { return a.reads() && s.learn(a) }) {
			return nil, errLearned
		}
		return nil, nil
	}
	if i := slices.IndexFunc(good, func(a *attempt) bool { return a.Named() && !a.OnConsole() }); i >= 0 {
		return good[i], nil
	}
	return good[0], nil
}

// tryWithTheirFiles tries failed attempts again with the empty files that each made, since some
// games fail once for each data file that they create. It gives the attempts, old and new.
func (s *search) tryWithTheirFiles(failed []*attempt) ([]*attempt, error) {
	const mostRounds = 3
	all := slices.Clip(failed)
	for range mostRounds {
		var next []attempt
		for _, a := range failed {
			if setup := a.Setup; len(a.made) > len(a.empty) && a.reads() && !a.usable() {
				setup.empty = a.made
				next = append(next, attempt{Setup: setup, usage: a.usage})
			}
		}
		var err error
		if failed, err = s.tryAll(next, false); err != nil {
			return nil, err
		}
		all = append(all, failed...)
	}
	return all, nil
}

// learn takes in what a failed attempt shows. It reports whether every set-up has changed by it.
func (s *search) learn(a *attempt) bool {
	g, p := s.game, s.base.Program
	if a.works() {
		return false
	}
	for _, line := range a.Words() {
		s.hinted = addUsages(s.hinted, usagesIn([]byte(line), p.Name, g.files)...)
	}
	s.hinted = addUsages(s.hinted, usagesInHelp(a.Words())...)
	s.named = inOrder(append(s.named, a.Sought()...))
	if !p.Kind.IsDOS() {
		dir := smoke.FindLibrary(g.here(), a.MissingLibrary())
		if dir == "" || slices.Contains(s.base.Libraries, dir) {
			return false
		}
		s.base.Libraries = append(slices.Clip(s.base.Libraries), dir)
		return true
	}
	// Arguments that it did not expect would only send it to odd places.
	if expected := len(addUsages(slices.Clip(s.hinted), a.usage)) == len(s.hinted); !expected && a.usage.has("{dropfile") || !a.wrappable(g.workingDir(p), a.Dropfile) {
		return false
	}
	var batch []byte
	if p.Kind == Batch {
		batch = g.read(p.Name)
	}
	return s.base.old.learn(g.workingDir(p), batch, a.NotFound())
}

package bench

import (
	_ "embed" // for the DOS door
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"lintel/internal/door/dos/dosbox"
)

//go:embed door.asm
var dosDoor []byte

// A unit of the DOS door's computing is this many passes of this many instructions.
const dosPasses, dosPassLength = 10_000, 31

const dosManifest = `{"id": %[1]q, "slug": %[1]q, "display_name": "Door %[1]s", "description": "A DOS door.",
	"runtime": "dos", "command": %q, "working_dir": %q, "dropfile_formats": ["door_sys"], "dos": {%s},
	"max_nodes": 0, "screen": "passthrough", "timeout_ms": 3600000, "visibility": "members", "auth_scope": "site"}`

// A manifest cannot choose DOSBox's core, so this stands in for DOSBox and goes by the door's slug.
const coreChooser = `#!/bin/sh
case $PWD in
*/dosbox-normal/*) set -- "$@" -conf '%[1]s/normal.conf' ;;
*/dosbox-dynamic/*) set -- "$@" -conf '%[1]s/dynamic.conf' ;;
esac
exec '%[2]s' "$@"
`

// makeDOSDoors fills the board of the zero Load, and the folder "bin".
func (b *bench) makeDOSDoors() error {
	realDOSBox, err := dosbox.Find()
	if err != nil {
		return errors.New("it needs DOSBox to compare with; install dosbox")
	}
	game, bin := b.path("game"), b.path("bin")
	home, err := b.home(Load{})
	if err := errors.Join(err, os.Mkdir(game, 0o755), os.Mkdir(bin, 0o755), os.WriteFile(b.path("door.asm"), dosDoor, 0o644)); err != nil {
		return err
	}
	for _, way := range []string{"FOSSIL", "UART"} {
		nasm := exec.CommandContext(b.ctx, "nasm", "-D"+way, fmt.Sprint("-DPASSES=", dosPasses), "-o", filepath.Join(game, way+".COM"), b.path("door.asm"))
		if out, err := nasm.CombinedOutput(); err != nil {
			return fmt.Errorf("cannot assemble the DOS door, which needs nasm: %w\n%s", err, out)
		}
	}
	errs := []error{os.WriteFile(filepath.Join(bin, "dosbox"), fmt.Appendf(nil, coreChooser, bin, realDOSBox), 0o755)}
	door := func(slug, command, options string) {
		errs = append(errs, os.WriteFile(filepath.Join(home, "doors", slug+".json"), fmt.Appendf(nil, dosManifest, slug, command, game, options), 0o644))
	}
	for _, engine := range []string{"builtin", "dosbox"} {
		door(engine, "FOSSIL.COM", fmt.Sprintf(`"engine": %q`, engine))
		door(engine+"-uart", "UART.COM", fmt.Sprintf(`"engine": %q`, engine))
	}
	for _, core := range []string{"normal", "dynamic"} {
		door("dosbox-"+core, "FOSSIL.COM", `"engine": "dosbox", "cycles": "max"`)
		errs = append(errs, os.WriteFile(filepath.Join(bin, core+".conf"), []byte("[cpu]\ncore="+core+"\n"), 0o644))
	}
	return errors.Join(errs...)
}

// Package doors carries the starter doors, for a home that has no doors folder.
package doors

import "embed"

//go:generate nasm -f bin -i crucible/ -o crucible/crucible.com crucible/crucible.asm

// Starters names each file, so that a sysop's own manifests in a checkout are never built in.
//
//go:embed night-porter.json drowned-bell.json test-card.json crucible.json crucible/crucible.com
//go:embed art/night-porter.ans art/drowned-bell.ans art/crucible.ans
var Starters embed.FS

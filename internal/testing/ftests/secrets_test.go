package ftests

import (
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

func TestAnAllowlistedSecretReachesOnlyTheDoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("db", `echo "got $PGPASSWORD"`, `"env": {"PGPASSWORD": "hunter2", "PGUSER": "games"}, "env_allowlist": ["PGPASSWORD", "PGUSER"]`)
	ada := b.User("ada", "sysop")
	b.Serve()
	ada.Call("play", "db").Expect("got hunter2")
	b.AwaitAudit(1)
	for _, command := range []string{"audit --json", "door test db --dry-run", "door check"} {
		r := harness.Run(t, b.Command(strings.Fields(command)...), "")
		if said := r.Stdout + r.Stderr; r.Status != 0 || !strings.Contains(said, "PGPASSWORD") || strings.Contains(said, "hunter2") {
			t.Errorf("%s: %+v", command, r)
		}
	}
}

package gate

import (
	"slices"
	"strings"
	"testing"

	"lintel/internal/account"
	"lintel/internal/config/manifest"
	"lintel/internal/testing/fixture"
)

func TestEveryAccountAgainstEveryDoor(t *testing.T) {
	b := fixture.New(t)
	for short, visibility := range map[string]string{"all": "members", "mod": "mods_only", "sys": "sysop_only"} {
		b.Door("site-"+short, `"visibility": "`+visibility+`"`)
		b.Door("club-"+short, `"visibility": "`+visibility+`", "auth_scope": {"board": "club"}`)
	}
	b.Door("off", `"enabled": false`)
	const everything = "club-all club-mod club-sys site-all site-mod site-sys"
	g := Gate{b.Catalog}
	for _, row := range []struct {
		role                account.Role
		outside, withinClub string
	}{
		{account.Guest, "", ""},
		{account.User, "site-all", "club-all site-all"},
		{account.Mod, "site-all site-mod", "club-all club-mod site-all site-mod"},
		{account.Sysop, everything, everything},
	} {
		for group, opens := range map[string]string{"": row.outside, "other": row.outside, "club": row.withinClub} {
			for _, status := range []account.Status{account.Active, account.Pending, account.Suspended, account.Rejected} {
				a := account.Account{Role: row.role, Status: status, Boards: strings.Fields(group)}
				for _, m := range b.Catalog.Doors() {
					want := status == account.Active && slices.Contains(strings.Fields(opens), m.Slug)
					got := []bool{Offered(a, m), g.Door(a, m.Slug) != nil, g.Current(a, m) != nil, g.Permits(a, m)}
					if slices.Contains(got, !want) {
						t.Errorf("a %s %s in %q at %s: %v, want %v", status, row.role, group, m.Slug, got, want)
					}
				}
			}
		}
	}
}

func TestASlugThatPassesToAnotherDoorOpensNothingOfTheOld(t *testing.T) {
	b := fixture.New(t)
	old := b.Door("quest", "")
	b.Door("quest", `"id": "sequel"`)
	if (Gate{b.Catalog}).Current(account.Account{Role: account.Sysop, Status: account.Active}, old) != nil {
		t.Error("the old door passes for the new one")
	}
}

func TestAHookNeedsItsOwnRightAndItsDoors(t *testing.T) {
	b := fixture.New(t)
	open := b.Door("open", "")
	b.Door("trial", `"visibility": "mods_only"`)
	for _, c := range []struct {
		extends string
		kind    manifest.HookType
		own     manifest.Visibility
		least   account.Role
	}{
		{"open", manifest.HookTab, manifest.Members, account.User},
		{"open", manifest.HookTab, manifest.ModsOnly, account.Mod},
		{"trial", manifest.HookAction, manifest.Members, account.Mod},
		{"open", manifest.HookSettings, manifest.Members, account.Sysop},
		{"gone", manifest.HookTab, manifest.Members, account.Sysop + 1},
	} {
		hook := *open
		hook.Visibility, hook.Origin = c.own, &manifest.Origin{Entry: manifest.EntryHook, Hook: &manifest.Hook{Type: c.kind, Extends: c.extends}}
		for role := account.Guest; role <= account.Sysop; role++ {
			a := account.Account{Role: role, Status: account.Active}
			if got := (Gate{b.Catalog}).Permits(a, &hook); got != (role >= c.least) || Offered(a, &hook) {
				t.Errorf("%+v for a %s: permitted %v, listed %v", c, role, got, Offered(a, &hook))
			}
		}
	}
}

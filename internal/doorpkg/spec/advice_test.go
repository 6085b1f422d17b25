package spec

import (
	"strings"
	"testing"
)

func TestOnlyAuthorsAreAdvised(t *testing.T) {
	dir, author := fixture(t), options
	author.ForAuthor = true
	write(t, dir, "icon.jpg", "")
	for members, want := range map[string]string{
		`"icon": "icon.png", "license": "LICENSE"`:       "",
		`"icon": "cover.ans", "license": "MIT/X11"`:      "",
		`"license": "https://example.com/LICENSE.txt"`:   "",
		`"description": ""`:                              "warning: description: is missing",
		`"repository": null`:                             "warning: repository: is missing",
		`"platforms": null`:                              "warning: platforms: is missing",
		`"icon": "icon.jpg"`:                             "warning: icon: ",
		`"media": [{"type": "icon", "url": "icon.jpg"}]`: "save it as PNG",
		`"license": "COPYING"`:                           "warning: license: ",
		`"license": "docs/terms.txt"`:                    "warning: license: ",
	} {
		write(t, dir, "manifest.json", with(t, with(t, geogram, `"repository": "https://example.com/q.git"`), members))
		if p, problems := Load(dir, author); p == nil || len(problems) != min(len(want), 1) || !strings.Contains(problems.String(), want) {
			t.Errorf("%s: got %q, want %q", members, problems, want)
		}
		if _, problems := Load(dir, options); len(problems) > 0 {
			t.Errorf("%s: a sysop is told %s", members, problems)
		}
	}
}

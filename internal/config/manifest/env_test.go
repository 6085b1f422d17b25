package manifest

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestLikelySecretsAreWarnedOfAndNeverAllowlisted(t *testing.T) {
	for secret, names := range map[bool]string{
		true:  "PGPASSWORD MYSQL_PWD SSHPASS DB_PASS DBPASSWORD SQLCMDPASSWORD REDISCLI_AUTH GPG_PASSPHRASE AUTHTOKEN S3_ACCESS_KEY APP_SECRETS",
		false: "PWD OLDPWD TOKENIZER COMPASS BYPASS PGPASSFILE SECRETARY KEYMAP AUTHOR HOT_KEY",
	} {
		for name := range strings.FieldsSeq(names) {
			m, problems := Parse("/doors/d.json", with(t, fmt.Sprintf(`"env": {%q: "hunter2"}, "env_allowlist": [%[1]q]`, name)), options)
			if m == nil || m.Env[name] != "hunter2" {
				t.Fatalf("%s does not reach the door: %s", name, problems)
			}
			said := problems.String()
			if strings.Contains(said, "name of a secret") != secret || slices.Contains(m.EnvAllowlist, name) == secret || strings.Contains(said, "hunter2") {
				t.Errorf("%s: allowlist %v, problems %q", name, m.EnvAllowlist, said)
			}
		}
	}
}

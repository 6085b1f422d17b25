package cli

import (
	"context"
	"fmt"

	"lintel/internal/sysop/recipe"
	"lintel/internal/terminal/progress"
)

// recognize takes the recipe for a DOS game, unless the sysop has said how to run it.
func (v *interview) recognize(ctx context.Context) (known bool, err error) {
	if v.given("command") || v.given("arg") || v.given("dropfile") {
		return false, nil
	}
	d, program, known := v.game.Recognize()
	if !known {
		return false, nil
	}
	if d.Sandbox = v.sandbox; v.fixed.Encoding != nil {
		d.Encoding = *v.fixed.Encoding
	}
	v.door = d
	if err := v.checkEarly(); err != nil {
		return true, err
	}
	fmt.Fprintf(v.out, "%s is %s, which Lintel has a recipe for.\n", program.Name, d.Name)
	v.untried, err = v.mayRun(ctx)
	return true, err
}

// prepares reports whether a recipe is to change the game's folder.
func (v *interview) prepares() bool { return v.door.Recipe != nil && v.door.Recipe.IsDOS() }

// recipePlan says what prepare will do.
func (v *interview) recipePlan() string {
	does := "sets up a new game"
	if v.untried != "" {
		does = "writes its files but runs nothing, since " + v.untried
	} else if v.game.HasPlayers(v.door) {
		does = "keeps the game that is there, with any players"
	}
	return does + "; settings that it replaces go to " + recipe.BackupDir
}

// prepare follows a DOS game's recipe, once the sysop has agreed.
func (v *interview) prepare(ctx context.Context) error {
	if !v.prepares() {
		return nil
	}
	meter := progress.Start(v.progress, "Setting up", 0)
	defer meter.Stop()
	if err := v.game.WriteFiles(v.door, v.trial(meter)); err != nil {
		return fmt.Errorf("%w; let this user write in the game's folder, or add it with --copy", err)
	}
	if v.untried != "" {
		return nil
	}
	verdict, err := v.game.Prepare(ctx, v.door, v.trial(meter))
	if ctx.Err() != nil {
		return errCancelled
	} else if err != nil {
		return fmt.Errorf("%w; --no-trial adds the game without running it", err)
	}
	v.verdict = &verdict
	return nil
}

package admission

func (f *facts) askRemember(why Why) Step {
	return AskRemember{
		Required:       f.lacksKnownDevice(),
		Replaceable:    f.replaceable(),
		MayBeAutomatic: !f.attempt.isStepUp(),
		Automatic:      f.attempt.Answers.Automatic || f.profile.PrefersAutomatic,
		Why:            why,
	}
}

// AnswerOffer records whether to trust the device. automatic is nil if the user was not asked.
func (v *Visit) AnswerOffer(remember Remember, automatic *bool) (Step, error) {
	return v.withFacts(func(f *facts) (Step, error) {
		if f.decide() != offerToRemember {
			return v.Continue()
		} else if remember.Yes && !f.hasRoom(&remember) {
			return f.askRemember(MustReplace), nil
		}
		if _, err := v.amend(func(a *Attempt) {
			if a.Remember = &remember; automatic != nil {
				a.Answers.Automatic = *automatic
			}
		}); err != nil {
			return nil, err
		}
		return v.Continue()
	})
}

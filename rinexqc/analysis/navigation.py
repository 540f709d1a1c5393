"""What the survey takes from a navigation file."""

from typing import NamedTuple

from rinexqc.reference.orbits.vetting import epochs_in_date_ns
from rinexqc.rinex.input.lines import Integers
from rinexqc.rinex.navigation.model import Navigation
from rinexqc.rinex.navigation.reader import read_records
from rinexqc.rinex.opened import OpenedFile


class NavigationSurvey(NamedTuple):
    navigation: Navigation
    epochs_ns: Integers  # of each orbit record that is not out of date, in order


def survey_navigation(file: OpenedFile) -> NavigationSurvey:
    navigation = read_records(file)
    return NavigationSurvey(navigation, epochs_in_date_ns(navigation.systems))

# Hard frost: the heat pumps run most of the day, and leave the cars little room.
meanOutdoorC: -7

from earley.diagnosis.diagnoser import all_constituents as all_constituents

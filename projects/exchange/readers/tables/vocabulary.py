"""The headers that are recognised, for each kind of table. Case, accents and punctuation play no part.

Where two columns could hold a field, the one whose header comes first here wins.
"""

from projects.exchange.words import by_word

_PROJECT = "project, project name, projekt, projektname, projet, nom du projet, proyecto, nombre del proyecto"
JOB = (
    "job no, job number, job #, job id, job name, work order, works order, order no, auftrag, "
    "fertigungsauftrag, ordre de fabrication, orden de trabajo, job"
)
_TASK = (
    "task name, activity name, vorgangsname, nom de la tache, nom de tache, nombre de tarea, nombre de la tarea, "
    "nom de l activite, nombre de la actividad, nombre de actividad, aufgabenname"
)
ESTIMATED_TIME = "estimated time, temps estime, tiempo estimado, geschatzte zeit"
_NAME = "name, nom, nombre"
_RESOURCE = "resource name, resource, ressourcenname, ressource, nom de la ressource, nombre del recurso, recurso"
_PERSON = (
    "person, employee, employee name, full name, staff member, team member, unit, machine, mitarbeiter, "
    f"mitarbeiterin, personne, employe, salarie, collaborateur, persona, empleado, trabajador, {_NAME}, {_RESOURCE}"
)
_POOL = "pool, team, role, trade, skill, crew, rolle, gewerk, equipe, metier, equipo, rol, oficio"
_SKILLS = "pools, skills, trades, roles, teams, qualifications, qualifikationen, fahigkeiten, competences, habilidades"
_AIM = "aim, ziel, objectif, objetivo"
_TENTATIVE = "tentative, vorlaufig, provisoire, provisional"
_HOURS_ABSENT = "hours absent, absent hours, hours missed, hours off, hours away, absence hours, fehlstunden, "
_HOURS_ABSENT += "heures d absence, horas de ausencia"
_EMAIL = (
    "e mail, email, mail, email address, e mail address, e mail adresse, courriel, adresse e mail, "
    "adresse de messagerie, correo, correo electronico, direccion de correo electronico"
)
_NOTES = "notes, note, comments, comment, remarks, notizen, notiz, bemerkung, kommentar, remarques, commentaire, "
_NOTES += "commentaires, notas, nota, comentarios, observaciones"
_START = (
    "start, start date, begin date, begin, planned start, scheduled start, anfang, anfangstermin, anfangsdatum, "
    "startdatum, beginn, debut, date de debut, comienzo, inicio, fecha de inicio, fecha inicio, fecha de comienzo"
)
_FINISH = (
    "finish, finish date, end, end date, planned finish, planned end, scheduled finish, ende, endtermin, enddatum, "
    "fertig stellen, fin, date de fin, fecha de fin, fecha fin, fecha de finalizacion"
)
_RELEASE = "release, release date, project start, project earliest start, freigabe, "
_RELEASE += "projektstart, debut du projet, inicio del proyecto"
_DUE = "due, due date, project due, fallig, fallig am, falligkeit, date d echeance, vencimiento, fecha de entrega"
_DEADLINE = "deadline, stichtag, frist, echeance, date limite, fecha limite"
_PRIORITY = "priority, project priority, prioritat, priorite, prioridad"
_BUDGET = "budget, budgets, presupuesto"
_ABSENT_FROM = "absent from, absence from, absence start, leave from, away from, abwesend von, urlaub von, absent du, "
_ABSENT_FROM += "debut d absence, ausente desde"
_ABSENT_TO = (
    "absent to, absent until, absence to, absence end, leave to, away to, abwesend bis, urlaub bis, absent au, "
)
_ABSENT_TO += "fin d absence, ausente hasta"
_REASON = f"reason, absence note, grund, motif, motivo, {_NOTES}"
_RATES = {
    "rate": "rate, hourly rate, cost rate, pay rate, day rate, daily rate, rate per hour, rate per day, standard rate, "
    "std rate, stundensatz, tagessatz, standardsatz, taux horaire, taux journalier, taux standard, tasa estandar",
    "overtime_rate": "overtime rate, ovt rate, uberstundensatz, tx hrs sup, tasa horas extra",
    "bill_rate": "bill rate, billing rate, billable rate, charge rate, charge out rate, verrechnungssatz",
}

_HEADERS = {
    "activities": {
        "id": "id, task id, activity id, activity code, task code, #, no, nr, n, num, number, task no, task number, "
        "row, code, vorgangsnummer, nummer, numero, identifiant, identificador, codigo, "
        "op no, op number, op #, operation no, operation number, op seq, seq, sequence, op, avo",
        "uid": "unique id, uid, row id, einmalige nr, n unique, id exclusivo, identificador unico",
        "name": f"{_TASK}, task, activity, operation name, operation, arbeitsgang, operacion, vorgang, aufgabe, "
        f"tache, activite, tarea, actividad, {_NAME}, tasks, activities, task title, title, titel, titre, titulo, "
        "subject, bezeichnung, arbeitspaket, libelle, designation, item, step, task description, "
        "activity description, operation description, op description, primary column, primary, action item, "
        "deliverable",
        "description": "description, beschreibung, descripcion",
        "duration": "duration, original duration, planned duration, working days, work days, workdays, days, dauer, "
        "arbeitstage, tage, duree, jours, duracion, dias, dur, estimated duration, length, weeks, wochen, semaines, "
        f"semanas, hours, stunden, heures, horas, time, expected time, normal time, {ESTIMATED_TIME}, temps, tiempo, "
        "run time, run, op time, machine time, laufzeit, most likely, most likely time",
        "work": "work, effort, planned effort, estimated effort, total work, work hours, labour hours, labor hours, "
        "man hours, person hours, man days, person days, estimated hours, est hours, planned hours, original estimate, "
        "time estimate, estimate, arbeit, aufwand, personentage, geschatzter aufwand, travail, charge, trabajo, "
        "esfuerzo",
        "setup": "setup, set up, setup time, set up time, rustzeit, reglage, temps de reglage, preparacion",
        "each": "time per piece, run per piece, per piece, time each, run each, cycle time, unit time, time per unit, "
        "run time per piece, run time per unit, stuckzeit, temps unitaire, tiempo por pieza",
        "quantity": "quantity, qty, pieces, pcs, batch size, menge, stuckzahl, quantite, cantidad",
        "elapsed": "elapsed, fortlaufend, ecoule, transcurrido",
        "low": "optimistic, optimistic duration, optimistic time, best case, optimistisch, optimiste, optimista",
        "high": "pessimistic, pessimistic duration, pessimistic time, worst case, pessimistisch, pessimiste, pesimista",
        "predecessors": "predecessor details, predecessors, predecessor, after, depends on, dependencies, dependency, "
        "immediate predecessors, immediate predecessor, predecessor ids, pred, preds, blocked by, dependent on, "
        "vorganger, "
        "abhangigkeiten, predecesseurs, predecesseur, anteriorites, antecedents, dependances, predecesoras, "
        "predecesores, predecesora, predecesor, antecesores, dependencias",
        "successors": "successors, successor, blocking, blocks, nachfolger, successeurs, sucesoras, sucesores",
        "needs": "needs, resource names, resources, ressourcennamen, ressourcen, noms ressources, noms des ressources, "
        f"ressources, nombres de los recursos, recursos, bedarf, besoins, necesidades, {_RESOURCE}, {_POOL}, "
        "assigned to, assignee, who, who is needed, zugewiesen an, attribue a, asignado a, resourcing, assignees, "
        "assigned, skills, operator, owner, responsible, person, verantwortlich, responsable",
        "machine": "work centre, work center, workcentre, workcenter, machine, machines, workstation, equipment, "
        "arbeitsplatz, maschine, poste de charge, centro de trabajo, maquina",
        "share": "share, allocation, % allocation, allocation %, share %, % share, % of time, anteil, auslastung, "
        "dedicacion",
        "fewest": "fewest, smallest crew, min crew, minimum crew",
        "same_crew": "same crew as",
        "different_crew": "different crew from",
        "may_split": "may split, can split, splittable, interruptible",
        "one_crew": "one crew",
        "in_one_go": "in one go, one go",
        "spans": "spans",
        "count": "count, units needed, crew size, headcount, anzahl, effectif",
        "mode": "mode, mode name, variant, modus, variante, modo",
        "group": "group, phase, section, stage, gruppe, abschnitt, groupe, lot, etape, grupo, fase, etapa, wbs name, "
        "bucket name",
        "level": "outline level, level, gliederungsebene, ebene, niveau hierarchique, niveau, nivel de esquema, nivel",
        "wbs": "outline number, wbs, wbs number, gliederungsnummer, psp, psp code, numero hierarchique, "
        "numero de esquema, edt",
        "parent": "parent, parent id, parent task, ubergeordnet, tache parente, tarea principal",
        "milestone": "milestone, meilenstein, jalon, hito",
        "spends": "spends, spend, cost, costs, total cost, kosten, cout, couts, depense, costo, coste, gasto",
        "cost": "fixed cost, fixed costs, feste kosten, cout fixe, costo fijo, coste fijo",
        "budget": _BUDGET,
        "project": f"{_PROJECT}, sheet name, {JOB}",
        "release": _RELEASE,
        "due": f"{_DUE}, project due date, job due, job due date, delivery date, liefertermin, falligkeitsdatum",
        "deadline": f"{_DEADLINE}, activity due, activity due date, task due, task due date, op due, finish by",
        "priority": _PRIORITY,
        "activity_priority": "activity priority, task priority",
        "aim": _AIM,
        "buffer": "project buffer",
        "tentative": _TENTATIVE,
        "not_before": "not before, earliest start, earliest begin, start no earlier than, nicht vor, fruhester anfang, "
        "fruhester start, pas avant, debut au plus tot, no antes de",
        "constraint": "constraint type, primary constraint, einschrankungsart, type de contrainte, tipo de restriccion",
        "constraint_date": "constraint date, primary constraint date, einschrankungstermin, date de contrainte, "
        "fecha de restriccion",
        "start": _START,
        "finish": _FINISH,
        "actual_start": "actual start, act start date, ist anfang, aktueller anfang, debut reel, comienzo real",
        "actual_finish": "actual finish, act end date, ist ende, aktuelles ende, fin reelle, fin real",
        "percent": "% complete, percent complete, activity % complete, completion, progress, % done, % completed, "
        "% abgeschlossen, fortschritt, % acheve, avancement, % completado, progreso, avance",
        "status": "status, state, activity status, task status, statut, etat, estado, stato",
        "done": "done, complete, completed, erledigt, termine, hecho, completado",
        "active": "active, aktiv, actif, activo",
        "remaining": "remaining duration, remaining days, days left, remaining, verbleibende dauer, duree restante, "
        "duracion restante",
        "remaining_work": "remaining work, remaining hours, hours left, remaining estimate, verbleibende arbeit, "
        "travail restant, trabajo restante",
        "spent": "actual work, actual hours, hours worked, hours spent, spent time, time spent, logged hours, "
        "aktuelle arbeit, aufgewendete zeit, travail reel, temps passe, trabajo real, tiempo dedicado",
        "notes": _NOTES,
    },
    "absences": {
        "name": _PERSON,
        "absent_from": f"{_ABSENT_FROM}, first day, from, von, du, desde, {_START}, absent on, date, datum, fecha",
        "absent_to": f"{_ABSENT_TO}, last day, to, until, bis, au, hasta, {_FINISH}",
        "absent_hours": f"{_HOURS_ABSENT}, hours, hours a day, hours per day, stunden, heures, horas",
        "email": _EMAIL,
        "notes": _REASON,
    },
    "people": {
        "name": f"{_PERSON}, last name, surname, family name, nachname, apellido, apellidos",
        "first_name": "first name, given name, forename, vorname, prenom",
        "pool": f"{_POOL}, group, department, gruppe, abteilung, groupe, service, grupo, departamento",
        "also_in": f"also in, other pools, other skills, second skill, {_SKILLS}",
        "day_hours": "hours a day, hours per day, hours/day, h/day, hrs/day, daily hours, working hours, "
        "stunden pro tag, stunden/tag, heures par jour, horas al dia, horas por dia, hours, stunden, heures, horas",
        "week_hours": "hours a week, hours per week, hours/week, h/week, hrs/week, weekly hours, wochenstunden, "
        "stunden pro woche, heures par semaine, horas por semana, horas semanales",
        **_RATES,
        "reserve": "reserve",
        "overtime": "overtime, possible overtime, uberstunden, heures supplementaires, horas extra",
        "calendar": "calendar, kalender, calendrier, calendario",
        "absent_hours": _HOURS_ABSENT,
        "kind": "kind, type, art, typ, tipo",
        "email": _EMAIL,
        "week": "week, working week, working days, work days, days, woche, arbeitswoche, arbeitstage, semaine, "
        "jours travailles, semana, dias laborables",
        "joins": "joins, first day, start date, eintritt, arrivee, entree, alta",
        "leaves": "leaves, last day, end date, austritt, depart, sortie, baja",
        "absent_from": f"{_ABSENT_FROM}, from, von, du, desde",
        "absent_to": f"{_ABSENT_TO}, to, until, bis, au, hasta",
        "absences": "absences, absence, leave, days off, abwesenheiten, urlaub, conges, ausencias, vacaciones",
        "notes": _REASON,
    },
    "resources": {
        "id": "id, nr, n",
        "name": f"{_RESOURCE}, {_NAME}, pool",
        "count": "max units, size, capacity, units, count, max einheiten, kapazitat, anzahl, capacite max, capacite, "
        "capacidad maxima, capacidad",
        "kind": "type, art, typ, tipo",
        "email": _EMAIL,
        "group": "group, gruppe, groupe, grupo",
        **_RATES,
        "role": "default role, standardrolle, role par defaut, funcion",
        "initials": "initials, phone, kurzel, telefon, initiales, telephone, iniciales, telefono",
    },
    "assignments": {
        "name": _TASK,
        "needs": _RESOURCE,
        "count": "units, assignment units, einheiten, unites, unidades",
        "work": "work, arbeit, travail, trabajo",
    },
    "links": {
        "predecessors": "predecessor, predecessor id, pred task id, vorganger, predecesseur, predecesora",
        "successors": "successor, successor id, task id, nachfolger, successeur, sucesora",
        "kind": "relationship type, link type, pred type, type, art, typ, tipo",
        "lag": "lag, zeitabstand, decalage, retard, posposicion, retraso",
        "max_lag": "maximum lag, max lag",
    },
    "projects": {
        "project": f"{_PROJECT}, {_NAME}",
        "release": _RELEASE,
        "due": f"{_DUE}, {_DEADLINE}",
        "priority": _PRIORITY,
        "budget": _BUDGET,
        "aim": _AIM,
        "buffer": "buffer, project buffer, puffer",
        "tentative": _TENTATIVE,
        "notes": _NOTES,
    },
}
VOCABULARY = {kind: by_word(fields, ",") for kind, fields in _HEADERS.items()}

# Headers such as "Spends: Steel", which go on to name a budget or a pool.
PREFIXES = by_word(
    {
        "spends": "spends spend cost kosten cout depense costo coste gasto",
        "budget": "budget presupuesto",
        "need": "needs need bedarf besoin necesita",
    }
)
SHEET_NAMES = by_word(
    {
        "absences": "absences leave holidays vacations abwesenheiten urlaub conges ausencias vacaciones",
        "people": "people staff employees mitarbeiter personal personnes personnel personas empleados",
    }
)
